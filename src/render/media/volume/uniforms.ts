import { UniformBlock, uniformStruct } from '../../../gpu/uniformBlock.js'

export const MAX_LEVELS = 4

export const VolumeLevel = uniformStruct('VolumeLevel', {
  /** Where its pages start along z in the page table. */
  firstSlice: 'float',
  voxelsPerSample: 'float',
  /** The size of a pixel in unit space above which it is used. */
  pixelSize: 'float',
})

export const volumeUniforms = new UniformBlock('volume', {
  voxelsPerUnit: 'vec3',
  lastVoxel: 'vec3',
  atlasTexelSize: 'vec3',
  /** From a stored value to the transfer table. */
  valueScale: 'float',
  valueOffset: 'float',
  levels: [VolumeLevel, MAX_LEVELS],
})
