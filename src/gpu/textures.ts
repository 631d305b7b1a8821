import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Engine } from '@babylonjs/core/Engines/engine.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { RawTexture3D } from '@babylonjs/core/Materials/Textures/rawTexture3D.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Image } from '../core/image.js'
import { toHalves } from '../core/scalar.js'
import { requireTextureSize } from './limits.js'
import type { Rect } from './rect.js'
import type { UniformTarget } from './uniformBlock.js'

const { TEXTURETYPE_UNSIGNED_BYTE, TEXTURETYPE_HALF_FLOAT, TEXTURETYPE_FLOAT } = Constants

/** The name of each texture that holds our own data. */
export const TABLE_NAME = 'mesoscape table'
const FORMATS = [0, Constants.TEXTUREFORMAT_R, Constants.TEXTUREFORMAT_RG, 0, Constants.TEXTUREFORMAT_RGBA]

/**
 * A clamped 2D or 3D texture, with as many channels as follow from its size. It is filtered, and so floats become half
 * floats on a device that can filter no others.
 */
export function createTable(
  scene: Scene,
  texels: Uint8Array | Uint16Array | Float32Array,
  size: readonly number[],
): Texture {
  const isHalved = texels instanceof Float32Array && !scene.getEngine().getCaps().textureFloatLinearFiltering
  return createTexture(scene, isHalved ? toHalves(texels) : texels, size, Constants.TEXTURE_BILINEAR_SAMPLINGMODE)
}

/** Floats that a shader fetches one texel at a time. */
export function createList(scene: Scene, texels: Float32Array, size: readonly [number, number]): RawTexture {
  return createTexture(scene, texels, size, Constants.TEXTURE_NEAREST_SAMPLINGMODE) as RawTexture
}

/** Replaces the first lines of a texture. */
export function updateTexels(texture: Texture, texels: Float32Array, width: number, lines: number): void {
  updateRect(texture, texels, { x: 0, y: 0, width, height: lines })
}

export function updateRect(texture: Texture, texels: Float32Array | Uint8Array, { x, y, width, height }: Rect): void {
  const engine = texture.getScene()?.getEngine() as Engine
  engine.updateTextureData(texture.getInternalTexture() as InternalTexture, texels, x, y, width, height)
}

function createTexture(
  scene: Scene,
  texels: Uint8Array | Uint16Array | Float32Array,
  size: readonly number[],
  sampling: number,
): Texture {
  requireTextureSize(scene.getEngine(), size)
  const [width, height, depth] = size
  const format = FORMATS[texels.length / (width * height * (depth ?? 1))]
  const type = [0, TEXTURETYPE_UNSIGNED_BYTE, TEXTURETYPE_HALF_FLOAT, 0, TEXTURETYPE_FLOAT][texels.BYTES_PER_ELEMENT]
  const rest = [format, scene, false, false, sampling, type] as const
  const texture = depth
    ? new RawTexture3D(texels, width, height, depth, ...rest)
    : new RawTexture(texels, width, height, ...rest)
  texture.name = TABLE_NAME
  texture.wrapU = texture.wrapV = texture.wrapR = Constants.TEXTURE_CLAMP_ADDRESSMODE
  texture.anisotropicFilteringLevel = 1
  texture.metadata = { bytes: texels.byteLength }
  return texture
}

/** An image that repeats, with mipmaps. Its first row is at v = 0. */
export function createPicture(scene: Scene, { width, height, data }: Image): Texture {
  requireTextureSize(scene.getEngine(), [width, height])
  const texture = RawTexture.CreateRGBATexture(
    new Uint8Array(data.buffer, data.byteOffset, data.length),
    width,
    height,
    scene,
  )
  texture.name = TABLE_NAME
  texture.wrapU = texture.wrapV = Constants.TEXTURE_WRAP_ADDRESSMODE
  texture.metadata = { bytes: Math.round((4 * data.length) / 3) }
  return texture
}

/** Sets a program's or a material's textures, by name. */
export function bindTextures(target: UniformTarget, textures: Readonly<Record<string, BaseTexture>>): void {
  for (const name in textures) target.setTexture(name, textures[name])
}

/** What these textures take on the GPU. */
export function bytesOf(...textures: (Texture | undefined)[]): number {
  return textures.reduce((sum, texture) => sum + (texture?.metadata.bytes ?? 0), 0)
}
