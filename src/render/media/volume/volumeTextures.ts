import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { outlineOf } from '../../../core/outline.js'
import type { Vec3 } from '../../../core/schema.js'
import { type Classifier, codeOf, createPageTable, type PageTable } from '../../../core/volume/pageTable.js'
import { BRICK_CELLS, pagesAt } from '../../../core/volume/pyramid.js'
import type { SplatModel } from '../../../core/volume/splatModel.js'
import type { ProbeRay } from '../../../core/volume/step/probeRays.js'
import { ROUGHNESS_GRADES } from '../../../core/volume/step/roughness.js'
import { bytesOf, createTable } from '../../../gpu/textures.js'

/** A volume's bricks on the GPU. */
export class BrickAtlas {
  readonly model: SplatModel
  /** From `brickStatsOf`. */
  readonly stats: Float32Array
  readonly texture: Texture
  readonly colors?: Texture
  readonly heat?: Texture
  /** Cast when a step is first chosen for it. */
  probeRays?: ProbeRay[]

  constructor(scene: Scene, model: SplatModel, stats: Float32Array) {
    this.model = model
    this.stats = stats
    this.texture = createTable(scene, model.atlas, model.atlasDims)
    this.colors = model.colors && createTable(scene, model.colors.texels, model.colors.dims)
    this.heat = model.heat && createTable(scene, model.heat.texels, model.heat.dims)
  }

  get bytes(): number {
    return bytesOf(this.texture, this.colors, this.heat)
  }

  dispose(): void {
    this.texture.dispose()
    this.colors?.dispose()
    this.heat?.dispose()
  }
}

/** A volume's page table on the GPU, for the values that show. */
export class PageTexture {
  readonly table: PageTable
  readonly outline: Float32Array
  /** The longest step that suits those values, for the highlights that it was last found for. */
  longestStep?: { readonly highlights: string; readonly samples: number }
  readonly texture: Texture

  /** A frame of a series `isBrief`, and gets a loose outline, which is quick to make. */
  constructor(scene: Scene, { model, stats }: BrickAtlas, classifier: Classifier, isBrief: boolean) {
    this.table = createPageTable(model, stats, classifier)
    this.texture = createTable(scene, this.table.texels, this.table.dims)
    const { dims, spacing, levels } = model
    const longest = Math.max(...dims.map((count, axis) => count * spacing[axis]))
    const size = spacing.map((voxel) => (voxel * (BRICK_CELLS << levels[0])) / longest) as Vec3
    const origin = size.map((page, axis) => page / 2 - ((dims[axis] - 1) * spacing[axis]) / longest / 2) as Vec3
    this.outline = outlineOf(
      { dims: pagesAt(dims, levels[0]), origin, size },
      (page) => codeOf(this.table, page) < ROUGHNESS_GRADES,
      isBrief ? 4 : 16,
    )
  }

  get bytes(): number {
    return bytesOf(this.texture)
  }

  dispose(): void {
    this.texture.dispose()
  }
}
