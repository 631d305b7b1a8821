import { Constants } from '@babylonjs/core/Engines/constants.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { RawTexture3D } from '@babylonjs/core/Materials/Textures/rawTexture3D.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { createTransferTable, TRANSFER_SIZE, type TransferStop, type TransferTable } from '../core/transfer.js'

const FORMATS = [0, Constants.TEXTUREFORMAT_R, Constants.TEXTUREFORMAT_RG, 0, Constants.TEXTUREFORMAT_RGBA]

/**
 * A filtered, clamped 2D or 3D texture of bytes, or of half floats given as their bits.
 * The number of channels follows from the size.
 */
export function createTable(scene: Scene, texels: Uint8Array | Uint16Array, size: readonly number[]): Texture {
  const [width, height, depth] = size
  const format = FORMATS[texels.length / (width * height * (depth ?? 1))]
  const type = texels instanceof Uint8Array ? Constants.TEXTURETYPE_UNSIGNED_BYTE : Constants.TEXTURETYPE_HALF_FLOAT
  const rest = [format, scene, false, false, Constants.TEXTURE_BILINEAR_SAMPLINGMODE, type] as const
  const texture = depth
    ? new RawTexture3D(texels, width, height, depth, ...rest)
    : new RawTexture(texels, width, height, ...rest)
  texture.name = 'mesoscape table'
  texture.wrapU = texture.wrapV = texture.wrapR = Constants.TEXTURE_CLAMP_ADDRESSMODE
  texture.anisotropicFilteringLevel = 1
  return texture
}

/** A transfer function, pre-integrated over a range of values. */
export class TransferTexture {
  readonly table: TransferTable
  readonly texture: Texture

  constructor(scene: Scene, transfer: readonly TransferStop[], [low, high]: readonly [number, number]) {
    this.table = createTransferTable(transfer, low, high)
    this.texture = createTable(scene, this.table.texels, [TRANSFER_SIZE, TRANSFER_SIZE])
  }

  dispose(): void {
    this.texture.dispose()
  }
}
