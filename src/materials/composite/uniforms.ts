import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

/** A depth slice is interleaved with at most this many others. */
export const MAX_NEIGHBOURS = 4

/** A ray's sample count is stored times this, with the depth of its end in the remainder. See depthProfile.glsl. */
export const SAMPLE_UNIT = 2048

/** The part of a medium between two depths. Each mapping is a scale in xy and an offset in zw. */
export const Slice = uniformStruct('Slice', {
  /** Its pixels: x, y, width and height. */
  rect: 'vec4',
  /** All 0 where its colours are read straight from its rays. */
  resultFromPixel: 'vec4',
  rayFromPixel: 'vec4',
  /** The nearest and the farthest depth of the whole medium, and of the slice. */
  mediumDepths: 'vec2',
  depths: 'vec2',
})

export const compositeUniforms = new UniformBlock('composite', {
  clipPerPixel: 'vec2',
  /** The sign of z ahead in Babylon's view space. */
  forward: 'float',
  visibility: 'float',
  /** The depth buffer's value at an eye depth t is (x·t + y) / (z·t + w). */
  depthProjection: 'vec4',
  /** Above 0 the buffer is logarithmic instead, and its value is this times log2(1 + t). */
  logDepthScale: 'float',
  neighbourCount: 'int',
  /** The one being drawn, then its neighbours. */
  slices: [Slice, 1 + MAX_NEIGHBOURS],
})
