import { FIRE_COLORS } from '../../../core/volume/look/fire.js'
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
  /** From unit space to the grid of colours, which replace the transfer function's. */
  hasColors: 'bool',
  colorsPerUnit: 'vec3',
  colorsCenter: 'vec3',
  /** The frame that a series is blending into, and how far. */
  nextAtlasTexelSize: 'vec3',
  nextValueScale: 'float',
  nextValueOffset: 'float',
  nextShare: 'float',
})

/** From unit space to a texture of temperatures, and the value that its 1 stands for. */
export const HeatMapping = uniformStruct('HeatMapping', { uvwPerUnit: 'vec3', center: 'vec3', peak: 'float' })

/** As in `Fire`, which glows from `start` and is hottest `span` above that. */
export const fireUniforms = new UniformBlock('fire', {
  heat: HeatMapping,
  nextHeat: HeatMapping,
  start: 'float',
  span: 'float',
  coolest: 'float',
  radiance: 'float',
  colors: ['vec3', FIRE_COLORS],
})
