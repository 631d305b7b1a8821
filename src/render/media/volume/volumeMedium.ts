import { idOf } from '../../../core/identity.js'
import { clamp } from '../../../core/scalar.js'
import type { Color, Vec3 } from '../../../core/schema.js'
import { type Shading, shadingFor } from '../../../core/shading.js'
import { compileTransfer, type TransferStop } from '../../../core/transfer.js'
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
import { bindColorGrid } from '../colorTexture.js'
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
  const outline = { boxes: pages.outline, margin: 1 / Math.min(...voxelsPerUnit) }
  const box = gaussians
    ? { center: [0, 0, 0] as Vec3, half: sides.map((side) => side / 2 + 0.1) as Vec3 }
    : rounded(boxOf(pages.table, atlas.model, voxelsPerUnit), outline)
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
  const uniforms = {
    voxelsPerUnit,
    lastVoxel: dims.map((count) => count - 1) as Vec3,
    atlasTexelSize: atlasDims.map((count) => 1 / count) as Vec3,
    valueScale: mapping.valueScale,
    valueOffset: mapping.valueOffset,
    levels: levelUniformsOf(atlas.model, voxel),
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
  // The probe rays know nothing of a colour grid.
  const canLengthen = mode === 'blend' && !atlas.colors && !isChanging && fullStep < LONGEST_STEP
  const nearStep = canLengthen ? longestStep() : fullStep
  const programFor = (hasShadows: boolean): ProgramSource =>
    withModel(
      PROGRAMS[mode !== 'blend' ? mode : isLit && hasShadows ? 'shadowed' : isLit || atlas.colors ? 'lit' : 'unlit'],
      shading,
    )
  return {
    program: programFor(shading.selfShadow > 0),
    shadowedProgram: programFor(true),
    holdings: [atlas],
    sides,
    box,
    outline: gaussians ? undefined : outline,
    hull: bounds?.hull,
    isosurface,
    gaussians,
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
      : JSON.stringify([[atlas, pages, transfer, bounds ?? pages].map(idOf), mode, isoValue, shading, clipPlanes, box]),
    bind(effect) {
      effect.setTexture('pageTable', pages.texture)
      effect.setTexture('brickAtlas', atlas.texture)
      bindColorGrid(effect, atlas.colors, atlas.texture)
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

/** The box round the pages that show. */
function boxOf({ first, last }: PageTable, { dims, levels }: SplatModel, voxelsPerUnit: Vec3): Box {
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
