import { idOf } from '../../../core/identity.js'
import { clamp } from '../../../core/scalar.js'
import type { Color, Vec3 } from '../../../core/schema.js'
import { type Shading, shadingFor } from '../../../core/shading.js'
import { compileTransfer, type TransferStop } from '../../../core/transfer.js'
import type { Fire } from '../../../core/volume/look/fire.js'
import type { PageTable } from '../../../core/volume/pageTable.js'
import { BRICK_CELLS, pagesAt } from '../../../core/volume/pyramid.js'
import type { SplatModel } from '../../../core/volume/splatModel.js'
import { longestStepOf } from '../../../core/volume/step/longestStep.js'
import { BATCHING } from '../../../core/volume/step/probeMarch.js'
import { PROBE_RATE, probeRaysOf } from '../../../core/volume/step/probeRays.js'
import { PLANES_PER_SAMPLE, reachOf, SHORTEST_STEP, type ValueMapping } from '../../../core/volume/step/roughness.js'
import type { ProgramSource } from '../../../gpu/programs.js'
import type { Vec4 } from '../../../gpu/rect.js'
import type { ShaderId } from '../../../gpu/shaderModule.js'
import type { UniformValues } from '../../../gpu/uniformBlock.js'
import isosurfaceLoop from '../../passes/march/isosurface.glsl'
import marchVertex from '../../passes/march/march.vertex.glsl'
import maximumLoop from '../../passes/march/maximum.glsl'
import splatsLoop from '../../passes/march/splats.glsl'
import { blendUniforms, isosurfaceUniforms, maximumUniforms } from '../../passes/march/uniforms.js'
import { type Box, rounded } from '../bounds.js'
import type { Medium } from '../medium.js'
import { shadowSamplesOf, withModel } from '../shading/models.js'
import type { TransferTexture } from '../transferTexture.js'
import blendLoop from './blendPages.glsl'
import type { GaussianBuffers } from './gaussianBuffers.js'
import type { VolumeLevel } from './uniforms.js'
import { MAX_LEVELS, volumeUniforms } from './uniforms.js'
import volumeShader from './volume.glsl'
import type { VolumeHull } from './volumeHull.js'
import type { BrickAtlas, PageTexture } from './volumeTextures.js'
import { fireBinder, gridMappingOf } from './voxelGrids.js'

const program = (loop: ShaderId, ...defines: string[]): ProgramSource => ({
  vertex: marchVertex,
  fragment: [volumeShader, loop],
  defines: ['PAGED', ...defines],
})

/** By mode, but for `'blend'`, which has three. */
const PROGRAMS = {
  unlit: program(blendLoop),
  lit: program(blendLoop, 'LIT'),
  shadowed: program(blendLoop, 'LIT', 'SHADOWED'),
  isosurface: program(isosurfaceLoop, 'LIT', 'SHADOWED', 'ISOSURFACE'),
  maximum: program(maximumLoop),
  splats: program(splatsLoop),
}

const variants = new Map<string, ProgramSource>()

/** A program with more defines. */
function variantOf(name: keyof typeof PROGRAMS, defines: readonly string[]): ProgramSource {
  const [key, plain] = [[name, ...defines].join(), PROGRAMS[name]]
  if (!variants.has(key)) variants.set(key, { ...plain, defines: [...(plain.defines ?? []), ...defines] })
  return variants.get(key) as ProgramSource
}

const LONGEST_STEP = 1 / 32

/** A level takes over where a pixel is this many of its samples wide, so that it hides only what could not show. */
const PIXEL_PER_SAMPLE = 1.3

export interface VolumeParts {
  readonly shading: Shading
  readonly mode: 'blend' | 'maximum' | 'isosurface' | 'splats'
  readonly isoValue: number
  readonly clipPlanes: readonly Vec4[]
  readonly atlas: BrickAtlas
  readonly pages: PageTexture
  readonly stops: readonly TransferStop[]
  /** The data values at the two ends of the transfer table. */
  readonly window: readonly [number, number]
  readonly transfer: TransferTexture
  readonly bounds?: VolumeHull
  readonly gaussians?: GaussianBuffers
  /** The frame that a series is blending into, which may be the same. The share is read at each draw. */
  readonly next?: {
    readonly atlas: BrickAtlas
    readonly pages: PageTexture
    readonly playback: { readonly share: number }
  }
  readonly fire?: Fire
  readonly isNearest: boolean
  /** The length in unit space that extinction is given for: the longest side of the whole series. */
  readonly extinctionLength: number
  /** Set where its data or its transfer function changes too often for a step to be chosen. */
  readonly isChanging: boolean
}

export function volumeMedium({
  shading: given,
  mode,
  isoValue,
  clipPlanes,
  atlas,
  pages,
  stops,
  window,
  transfer,
  bounds,
  gaussians,
  next,
  fire,
  isNearest,
  extinctionLength,
  isChanging,
}: VolumeParts): Medium {
  const { dims, spacing, atlasDims, levels } = atlas.model
  const longest = Math.max(...dims.map((count, axis) => count * spacing[axis]))
  const voxelsPerUnit = spacing.map((size) => longest / size) as Vec3
  const sides = dims.map((count, axis) => count / voxelsPerUnit[axis]) as Vec3
  const voxel = 1 / Math.max(...voxelsPerUnit)
  const fullStep = clamp(voxel * 2 ** levels[0], 1 / 2048, LONGEST_STEP)
  const shading = shadingFor(
    mode === 'isosurface',
    mode === 'maximum' || mode === 'splats' ? { ...given, pbr: null, scattering: null } : given,
  )
  const isLit = shading.shading === 'phong'
  const [red, green, blue, , emission] = compileTransfer(stops)(isoValue)
  const isosurface =
    mode === 'isosurface'
      ? { level: (isoValue - window[0]) / (window[1] - window[0]), color: [red, green, blue] as Color, emission }
      : undefined
  const tables = [pages.table, next?.pages.table ?? pages.table]
  const outline = {
    boxes: next ? joined(pages.outline, next.pages.outline) : pages.outline,
    margin: 1 / Math.min(...voxelsPerUnit),
  }
  const box = gaussians
    ? { center: [0, 0, 0] as Vec3, half: sides.map((side) => side / 2 + 0.1) as Vec3 }
    : rounded(boxOf(tables, atlas.model, voxelsPerUnit), outline)
  const marchedSamples =
    24 +
    (Math.min(
      (4 * pages.table.occupancy * sides[0] * sides[1] * sides[2]) / (8 * box.half[0] * box.half[1] * box.half[2] || 1),
      1,
    ) *
      2.2 *
      Math.max(...box.half)) /
      fullStep
  const shadingSamples = isLit && mode === 'blend' ? (4 + shadowSamplesOf(shading)) / 4 : 0

  const mapping = valueMappingOf(atlas.model, window, transfer)
  const { atlas: nextAtlas, pages: nextPages } = next ?? { atlas, pages }
  const nextMapping = valueMappingOf(nextAtlas.model, window, transfer)
  const colorMapping = gridMappingOf(atlas.model, atlas.model.colors?.dims)
  const bindFire = fire && fireBinder(fire, atlas, nextAtlas)
  const uniforms = {
    voxelsPerUnit,
    lastVoxel: dims.map((count) => count - 1) as Vec3,
    atlasTexelSize: atlasDims.map((count) => 1 / count) as Vec3,
    valueScale: mapping.valueScale,
    valueOffset: mapping.valueOffset,
    levels: levelUniformsOf(atlas.model, voxel),
    hasColors: atlas.colors !== undefined,
    colorsPerUnit: colorMapping.uvwPerUnit,
    colorsCenter: colorMapping.center,
    nextAtlasTexelSize: nextAtlas.model.atlasDims.map((count) => 1 / count) as Vec3,
    nextValueScale: nextMapping.valueScale,
    nextValueOffset: nextMapping.valueOffset,
    nextShare: 0,
  }

  const longestStep = (): number => {
    const spacing = fullStep / PROBE_RATE
    atlas.probeRays ??= probeRaysOf(atlas.model, pages.table, spacing)
    const highlights = `${shading.specular} ${shading.specularPower}`
    if (pages.longestStep?.highlights !== highlights) {
      const probed = { ...mapping, pages: pages.table, spacing, shading: isLit ? shading : undefined }
      pages.longestStep = { highlights, samples: longestStepOf(atlas.probeRays, probed) }
    }
    return Math.min(pages.longestStep.samples * fullStep, LONGEST_STEP)
  }
  // The probe rays know nothing of a colour grid, of fire or of nearest samples.
  const canLengthen = mode === 'blend' && !atlas.colors && !fire && !isNearest && !isChanging && fullStep < LONGEST_STEP
  const nearStep = canLengthen ? longestStep() : fullStep
  const defines = [...(next ? ['BLENDED'] : []), ...(fire ? ['HEATED'] : []), ...(isNearest ? ['NEAREST'] : [])]
  const programFor = (hasShadows: boolean): ProgramSource =>
    withModel(
      variantOf(
        mode !== 'blend' ? mode : isLit && hasShadows ? 'shadowed' : isLit || atlas.colors ? 'lit' : 'unlit',
        defines,
      ),
      shading,
    )
  return {
    program: programFor(shading.selfShadow > 0),
    shadowedProgram: programFor(true),
    holdings: [atlas, nextAtlas],
    sides: sides.map((side) => side * extinctionLength) as Vec3,
    hasOwnEmission: Boolean(fire),
    isAnimated: () => nextAtlas !== atlas,
    box,
    outline: gaussians ? undefined : outline,
    hull: bounds?.hull,
    isosurface,
    gaussians,
    jitter: gaussians ? 'none' : isosurface ? 'pixels' : 'steps',
    clipPlanes,
    transfer,
    shading: mode === 'maximum' ? { ...shading, shading: 'none' } : shading,
    cost: {
      fullStep,
      // A coarser level lengthens the step by itself.
      usualStep: (pixelSize) => (pixelSize < uniforms.levels[1].pixelSize ? nearStep : fullStep),
      maxCoarsening: 2.5,
      leastSpacing: 1,
      featureSize: isosurface || pages.table.occupancy > 0.95 ? 0 : 2 * fullStep,
      mostSamples: gaussians ? 0 : marchedSamples * (crowdingOf(pages.table, nearStep / fullStep) + shadingSamples),
    },
    batchKey: gaussians
      ? undefined
      : JSON.stringify([
          [atlas, pages, transfer, bounds ?? pages, next?.playback ?? pages].map(idOf),
          mode,
          isoValue,
          shading,
          clipPlanes,
          box,
          fire,
          isNearest,
        ]),
    bind(effect) {
      effect.setTexture('pageTable', pages.texture)
      effect.setTexture('brickAtlas', atlas.texture)
      effect.setTexture('nextPageTable', nextPages.texture)
      effect.setTexture('nextBrickAtlas', nextAtlas.texture)
      // WebGPU needs a texture, used or not.
      effect.setTexture('colorGrid', atlas.colors ?? atlas.texture)
      bindFire?.(effect)
      uniforms.nextShare = next?.playback.share ?? 0
      volumeUniforms.bind(effect, uniforms)
      if (isosurface) {
        const search = { distancePerValue: fullStep, safeShare: 0, longestStride: 1, tolerance: 0.08 }
        isosurfaceUniforms.bind(effect, { ...isosurface, ...search })
      } else if (mode === 'maximum')
        maximumUniforms.bind(effect, { extinction: Math.max(...stops.map(({ extinction }) => extinction), 1e-9) })
      else blendUniforms.bind(effect, BATCHING)
    },
  }
}

export function valueMappingOf(
  { range }: SplatModel,
  window: VolumeParts['window'],
  { table }: TransferTexture,
): ValueMapping {
  const span = window[1] - window[0]
  return { table, valueScale: (range[1] - range[0]) / span, valueOffset: (range[0] - window[0]) / span }
}

/** How many times more samples rough pages make a ray take than a step of this many samples would. */
function crowdingOf({ gradeShares }: PageTable, step: number): number {
  const perSample = gradeShares.reduce((sum, share, grade) => {
    const reach = reachOf(grade, 1)
    return sum + share * (reach < SHORTEST_STEP ? PLANES_PER_SAMPLE : 1 / Math.min(reach, step))
  }, 0)
  // The budget takes a fifth of a ray's samples to be the same at any step.
  return Math.max(perSample / (0.2 + 0.8 / step), 1)
}

/** Levels that the model lacks are never chosen. */
function levelUniformsOf({ dims, levels }: SplatModel, voxel: number): UniformValues<typeof VolumeLevel>[] {
  return Array.from({ length: MAX_LEVELS }, (_, i) => ({
    firstSlice: levels.slice(0, i).reduce((sum, level) => sum + pagesAt(dims, level)[2], 0),
    voxelsPerSample: 2 ** (levels[i] ?? 0),
    pixelSize: i < levels.length ? PIXEL_PER_SAMPLE * voxel * 2 ** levels[i] : 1e30,
  }))
}

function joined(first: Float32Array, second: Float32Array): Float32Array {
  const both = new Float32Array(first.length + second.length)
  both.set(first)
  both.set(second, first.length)
  return both
}

/** The box round the pages that show in either of two frames. */
function boxOf([one, other]: readonly PageTable[], { dims, levels }: SplatModel, voxelsPerUnit: Vec3): Box {
  const first = one.first.map((page, axis) => Math.min(page, other.first[axis]))
  const last = one.last.map((page, axis) => Math.max(page, other.last[axis]))
  if (last[0] < 0) return { center: [0, 0, 0], half: [0, 0, 0] }
  const ends = dims.map((count, axis) =>
    [first[axis], last[axis] + 1].map((page) => {
      const voxel = page * (BRICK_CELLS << levels[0])
      return ((voxel <= 0 ? -0.5 : voxel >= count - 1 ? count - 0.5 : voxel) - (count - 1) / 2) / voxelsPerUnit[axis]
    }),
  )
  return {
    center: ends.map(([min, max]) => (min + max) / 2) as Vec3,
    half: ends.map(([min, max]) => (max - min) / 2) as Vec3,
  }
}
