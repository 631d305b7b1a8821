import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../core/schema.js'
import type { Shading } from '../core/shading.js'
import { isVisibleBetween, type TransferStop } from '../core/transfer.js'
import { createPageTable } from '../core/volume/pageTable.js'
import type { SplatModel } from '../core/volume/splatModel.js'
import type { Medium } from './medium.js'
import { createTable, TransferTexture } from './textures.js'

const SHADERS = ['volume']

/** A volume's bricks on the GPU. */
export class BrickAtlas {
  readonly model: SplatModel
  readonly texture: Texture

  constructor(scene: Scene, model: SplatModel) {
    this.model = model
    this.texture = createTable(scene, model.atlas, model.atlasDims)
  }

  dispose(): void {
    this.texture.dispose()
  }
}

/** What depends on both a volume and its transfer function. */
export class VolumeTables {
  readonly transfer: TransferTexture
  readonly pageTable: Texture

  constructor(scene: Scene, model: SplatModel, stops: readonly TransferStop[]) {
    this.transfer = new TransferTexture(scene, stops, model.range)
    const texels = createPageTable(model, ({ min, max }) => isVisibleBetween(this.transfer.table, min, max))
    this.pageTable = createTable(scene, texels, model.pages)
  }

  dispose(): void {
    this.transfer.dispose()
    this.pageTable.dispose()
  }
}

export function volumeMedium(shading: Readonly<Shading>, atlas: BrickAtlas, tables: VolumeTables): Medium {
  const { dims, spacing, pages, atlasDims } = atlas.model
  const longest = Math.max(...dims.map((count, axis) => count * spacing[axis]))
  const voxelsPerUnit = spacing.map((size) => longest / size) as Vec3
  return {
    shaders: SHADERS,
    sides: dims.map((count, axis) => count / voxelsPerUnit[axis]) as Vec3,
    margin: 0,
    fullStep: Math.max(Math.min(1 / Math.max(...voxelsPerUnit), 1 / 32), 1 / 2048),
    transfer: tables.transfer,
    shading,
    bind(effect: Effect): void {
      effect.setTexture('pageTable', tables.pageTable)
      effect.setTexture('brickAtlas', atlas.texture)
      effect.setFloat3('voxelsPerUnit', ...voxelsPerUnit)
      effect.setFloat3('lastVoxel', dims[0] - 1, dims[1] - 1, dims[2] - 1)
      effect.setFloat3('lastPage', pages[0] - 1, pages[1] - 1, pages[2] - 1)
      effect.setFloat3('atlasTexelSize', 1 / atlasDims[0], 1 / atlasDims[1], 1 / atlasDims[2])
    },
  }
}
