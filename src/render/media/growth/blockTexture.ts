import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { updateCube } from '../../../babylon/textureBlocks.js'
import { GROUND_BLOCK } from '../../../core/growth/layout.js'
import { createTable } from '../../../gpu/textures.js'

/** A 3D texture that repeats, and is filled a block at a time. It starts as zeros. */
export class BlockTexture<T extends Uint8Array | Uint16Array> {
  readonly texture: Texture
  /** Babylon restores a lost context from this. */
  private readonly texels: T
  private readonly blocks: number

  /** `empty` is a block of zeros. */
  constructor(scene: Scene, blocks: number, empty: T) {
    const side = blocks * GROUND_BLOCK
    this.blocks = blocks
    this.texels = new (empty.constructor as new (length: number) => T)(blocks ** 3 * empty.length)
    this.texture = createTable(scene, this.texels, [side, side, side])
    this.texture.wrapU = this.texture.wrapV = this.texture.wrapR = Constants.TEXTURE_WRAP_ADDRESSMODE
  }

  get bytes(): number {
    return this.texels.byteLength
  }

  write(index: readonly number[], block: T): void {
    const { blocks, texels } = this
    const corner = index.map((at) => (((at % blocks) + blocks) % blocks) * GROUND_BLOCK)
    const [side, channels] = [blocks * GROUND_BLOCK, block.length / GROUND_BLOCK ** 3]
    const length = channels * GROUND_BLOCK
    for (let row = 0; row < GROUND_BLOCK ** 2; row++) {
      const [y, z] = [corner[1] + (row % GROUND_BLOCK), corner[2] + Math.floor(row / GROUND_BLOCK)]
      texels.set(block.subarray(row * length, (row + 1) * length), channels * (corner[0] + side * (y + side * z)))
    }
    updateCube(this.texture, block, corner, GROUND_BLOCK)
  }

  dispose(): void {
    this.texture.dispose()
  }
}
