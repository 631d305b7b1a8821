import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { max3dTextureSide } from '../../../babylon/internals.js'
import { messageOf, resolveUrl } from '../../../core/files/download.js'
import { FieldError } from '../../../core/schema.js'
import type { Volume, VoxelArray } from '../../../core/volume/volume.js'
import { parseVolume } from '../../../core/volume/volume.js'
import { bytesOf, createTable } from '../../../gpu/textures.js'

const FIELD = 'densityTexture'

export interface DensityTexture {
  readonly texture: Texture
  readonly bytes: number
}

/** A FogVolume's density texture, which lasts until `life` aborts. */
export function loadDensityTexture(
  scene: Scene,
  source: Volume | string,
  life: AbortSignal,
): DensityTexture | Promise<DensityTexture> {
  const upload = (volume: Volume): DensityTexture => {
    const { dims, data } = parseVolume(volume, FIELD)
    const most = max3dTextureSide(scene.getEngine())
    if (Math.max(...dims) > most)
      throw new FieldError(
        FIELD,
        `is ${dims.join(' × ')}, but this device's 3D textures have at most ${most} texels a side`,
      )
    life.throwIfAborted()
    const texture = createTable(scene, sharesOf(data), dims)
    texture.wrapU = texture.wrapV = texture.wrapR = Constants.TEXTURE_WRAP_ADDRESSMODE
    life.addEventListener('abort', () => texture.dispose())
    return { texture, bytes: bytesOf(texture) }
  }
  if (typeof source !== 'string') return upload(source)
  return import('../../../workers/volumeJobs.js')
    .then(({ readVolume }) => readVolume(resolveUrl(source).href, { signal: life }))
    .then(upload, (cause) => {
      throw new FieldError(FIELD, `cannot be loaded. ${messageOf(cause)}`, { cause })
    })
}

/** An integer counts as its share of its type's largest value, as on a GPU. What is below 0 or not a number is 0. */
function sharesOf(data: VoxelArray): Float32Array {
  const isSigned = data instanceof Int8Array || data instanceof Int16Array || data instanceof Int32Array
  const isFloat = data instanceof Float32Array || data instanceof Float64Array
  const whole = isFloat ? 1 : 2 ** (8 * data.BYTES_PER_ELEMENT - Number(isSigned)) - 1
  return Float32Array.from(data, (value) => (value > 0 ? Math.min(value / whole, 65504) : 0))
}
