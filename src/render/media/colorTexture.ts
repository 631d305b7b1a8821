import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { ColorGrid } from '../../core/colorGrid.js'
import type { Vec3 } from '../../core/schema.js'
import { bytesOf, createTable } from '../../gpu/textures.js'
import { colorGridUniforms } from './uniforms.js'

/** A grid of colours on the GPU. */
export class ColorTexture {
  readonly texture: Texture
  /** The texture's coordinates per unit. */
  readonly scale: Vec3

  constructor(scene: Scene, { dims, cell, texels }: ColorGrid) {
    this.texture = createTable(scene, texels, dims)
    this.scale = dims.map((samples) => 1 / (samples * cell)) as Vec3
  }

  get bytes(): number {
    return bytesOf(this.texture)
  }

  dispose(): void {
    this.texture.dispose()
  }
}

/** Sets the colour grid of a medium's shader. With no colours, any 3D texture must stand in, since WebGPU needs one. */
export function bindColorGrid(effect: Effect, colors: ColorTexture | undefined, standIn: Texture): void {
  effect.setTexture('colorGrid', colors?.texture ?? standIn)
  colorGridUniforms.bind(effect, { uvwPerUnit: colors?.scale ?? [0, 0, 0], isUsed: colors !== undefined })
}
