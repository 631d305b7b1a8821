import { InstanceTable } from '../../../gpu/instanceTable.js'
import { UniformBlock, uniformStruct } from '../../../gpu/uniformBlock.js'

/** What a depth target's colour is a linear function of: the eye depth, the distance, or the depth buffer's value. */
export const DEPTH_METRICS = { depth: 0, distance: 1, projected: 2 }

export const depthWriteUniforms = new UniformBlock('depthWrite', {
  /** A scale and an offset. */
  pixelFromTexel: 'vec4',
  /** The depth buffer's value at an eye depth t is (x·t + y) / (z·t + w), plus `bufferBias`. */
  depthProjection: 'vec4',
  bufferBias: 'float',
  /** The colour is `scale` × the metric + `offset`. */
  metric: 'int',
  scale: 'float',
  offset: 'float',
  /** Above 0 the target is an exponential shadow map, with this depth scale. */
  exponent: 'float',
  /** Whether the colour is spread over four bytes. */
  isPacked: 'bool',
})

/** Fields without a comment are those of `depthWriteUniforms`. */
export const depthReadUniforms = new UniformBlock('depthRead', {
  depthProjection: 'vec4',
  metric: 'int',
  scale: 'float',
  offset: 'float',
  /** What the map holds where it has no mesh. */
  empty: 'float',
  /** The map's texels across one of the view's pixels. */
  texelsPerPixel: 'float',
})

export const DepthInstance = uniformStruct('DepthInstance', {
  /** Its texels in the depth target. */
  rect: 'vec4',
  /** A scale and an offset; and the first and the last texel of its result. */
  resultFromPixel: 'vec4',
  resultMin: 'vec2',
  resultMax: 'vec2',
})

export const depthTable = new InstanceTable('depthWrites', DepthInstance)
