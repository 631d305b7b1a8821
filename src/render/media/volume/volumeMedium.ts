import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { outlineOf } from '../../../core/outline.js'
import { clamp } from '../../../core/scalar.js'
import type { Color, Vec3 } from '../../../core/schema.js'
import type { Shading } from '../../../core/shading.js'
import { compileTransfer, type TransferStop } from '../../../core/transfer.js'
import { createPageTable, type PageTable } from '../../../core/volume/pageTable.js'
import { BRICK_CELLS, pagesAt } from '../../../core/volume/pyramid.js'
import type { SplatModel } from '../../../core/volume/splatModel.js'
import { bytesOf, createTable, type TransferTexture } from '../../../gpu/textures.js'
import type { Vec4 } from '../../view/view.js'
import { ColorTexture } from '../hypertexture/bodies.js'
import { type Box, type Family, type Medium, rounded, SELF_SHADOW_SAMPLES } from '../medium.js'
import type { GaussianBuffers } from './gaussianBuffers.js'

const files = ['volume']
const FAMILY: Family = {
  name: 'volume',
  variants: {
    unlit: { loop: 'marchBlend', files, defines: [] },
    lit: { loop: 'marchBlend', files, defines: ['LIT'] },
    shadowed: { loop: 'marchBlend', files, defines: ['LIT', 'SHADOWED'] },
    solid: { loop: 'marchSolid', files, defines: ['LIT', 'SHADOWED', 'SOLID'] },
    maximum: { loop: 'marchMaximum', files, defines: [] },
    gaussians: { loop: 'marchGaussians', files, defines: [] },
  },
}

/** A level takes over where a pixel is this many of its samples wide, so that it hides only what could not show. */
const PIXEL_PER_SAMPLE = 1.3

/** A volume's bricks on the GPU. */
export class BrickAtlas {
  readonly model: SplatModel
  readonly texture: Texture
  readonly colors?: ColorTexture

  constructor(scene: Scene, model: SplatModel) {
    this.model = model
    this.texture = createTable(scene, model.atlas, model.atlasDims)
    this.colors = model.colors && new ColorTexture(scene, model.colors)
  }

  get bytes(): number {
    return bytesOf(this.texture, this.colors?.texture)
  }

  dispose(): void {
    this.texture.dispose()
    this.colors?.dispose()
  }
}

/** A volume's page table on the GPU, for the values that show. */
export class PageTexture {
  readonly table: PageTable
  readonly outline: Float32Array
  readonly texture: Texture

  constructor(scene: Scene, model: SplatModel, isVisible: (min: number, max: number) => boolean) {
    this.table = createPageTable(model, isVisible)
    this.texture = createTable(scene, this.table.texels, this.table.dims)
    const { dims, spacing, levels } = model
    const longest = Math.max(...dims.map((count, axis) => count * spacing[axis]))
    const size = spacing.map((voxel) => (voxel * (BRICK_CELLS << levels[0])) / longest) as Vec3
    const origin = size.map((page, axis) => page / 2 - ((dims[axis] - 1) * spacing[axis]) / longest / 2) as Vec3
    this.outline = outlineOf(
      { dims: pagesAt(dims, levels[0]), origin, size },
      (page) => this.table.texels[4 * page + 3] < 16,
    )
  }

  get bytes(): number {
    return bytesOf(this.texture)
  }

  dispose(): void {
    this.texture.dispose()
  }
}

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
  readonly gaussians?: GaussianBuffers
}

export function volumeMedium({
  shading,
  mode,
  isoValue,
  clipPlanes,
  atlas,
  pages,
  stops,
  window,
  transfer,
  gaussians,
}: VolumeParts): Medium {
  const { dims, spacing, atlasDims, levels, range } = atlas.model
  const longest = Math.max(...dims.map((count, axis) => count * spacing[axis]))
  const voxelsPerUnit = spacing.map((size) => longest / size) as Vec3
  const sides = dims.map((count, axis) => count / voxelsPerUnit[axis]) as Vec3
  const voxel = 1 / Math.max(...voxelsPerUnit)
  const fullStep = clamp(voxel * 2 ** levels[0], 1 / 2048, 1 / 32)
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
  const shadingSamples =
    isLit && mode === 'blend' ? (4 + (shading.selfShadow > 0 ? 2 * SELF_SHADOW_SAMPLES : 0)) / 4 : 0

  let slice = 0
  const levelUniforms = new Float32Array(16).fill(1e30)
  levels.forEach((level, i) => {
    levelUniforms.set([slice, 2 ** level, PIXEL_PER_SAMPLE * voxel * 2 ** level], 4 * i)
    slice += pagesAt(dims, level)[2]
  })

  return {
    family: FAMILY,
    variantFor(hasShadows) {
      if (mode !== 'blend') return { maximum: 'maximum', isosurface: 'solid', splats: 'gaussians' }[mode]
      return isLit && hasShadows ? 'shadowed' : isLit || atlas.colors ? 'lit' : 'unlit'
    },
    sides,
    box,
    outline: gaussians ? undefined : outline,
    isosurface,
    gaussians,
    clipPlanes,
    transfer,
    shading: mode === 'maximum' ? { ...shading, shading: 'none' } : shading,
    cost: {
      fullStep,
      maxCoarsening: 2.5,
      leastSpacing: 1,
      featureSize: isosurface || pages.table.occupancy > 0.95 ? 0 : 2 * fullStep,
      mostSamples: gaussians ? 0 : marchedSamples * (1 + shadingSamples),
    },
    bind(effect) {
      const span = window[1] - window[0]
      effect.setTexture('pageTable', pages.texture)
      effect.setTexture('brickAtlas', atlas.texture)
      effect.setTexture('colorGrid', atlas.colors?.texture ?? atlas.texture)
      effect.setFloat4('colorSource', ...(atlas.colors?.scale ?? voxelsPerUnit), Number(Boolean(atlas.colors)))
      effect.setFloat3('voxelsPerUnit', ...voxelsPerUnit)
      effect.setFloat3('lastVoxel', dims[0] - 1, dims[1] - 1, dims[2] - 1)
      effect.setFloat3('atlasTexelSize', 1 / atlasDims[0], 1 / atlasDims[1], 1 / atlasDims[2])
      effect.setFloatArray4('volumeLevels', levelUniforms)
      effect.setFloat2('valueWindow', (range[1] - range[0]) / span, (range[0] - window[0]) / span)
      effect.setFloat3('gathering', 0.12, 4, 0)
      effect.setFloat3('isosurface', isosurface?.level ?? 0, fullStep, 0)
      effect.setFloat2('homing', 1, 0.08)
      effect.setFloat('mostExtinction', Math.max(...stops.map(({ extinction }) => extinction), 1e-9))
    },
  }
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
