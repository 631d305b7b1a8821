import { InstanceTable } from '../../gpu/instanceTable.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

/** A depth slice is interleaved with at most this many others. */
export const MAX_NEIGHBOURS = 4

/** A ray's sample count is stored times this, with the depth of its end in the remainder. See depthProfile.glsl. */
export const SAMPLE_UNIT = 2048

/** Where a slice's pixels are: in the resolved target; in the march's, a ray each; or there, with fewer rays than pixels. */
export const SOURCES = { resolved: 0, marched: 1, sparse: 2 }

/** The part of a medium between two depths. Each mapping is a scale in xy and an offset in zw. */
export const Slice = uniformStruct('Slice', {
  /** Its pixels: x, y, width and height. */
  rect: 'vec4',
  /** To its texels in the resolved target, if it is there, and otherwise in the march's. */
  resultFromPixel: 'vec4',
  /** To its texels in the march's target; then the first of those, and its last ray. */
  rayFromPixel: 'vec4',
  rays: 'vec4',
  /** The nearest and the farthest depth of the whole medium, and of the slice. */
  mediumDepths: 'vec2',
  depths: 'vec2',
  /** The rows of the slices that it is interleaved with. */
  neighbours: 'vec4',
  neighbourCount: 'int',
  source: 'int',
  visibility: 'float',
  /** The medium's place in the world. */
  position: 'vec3',
})

export const sliceTable = new InstanceTable('slices', Slice)

export const compositeUniforms = new UniformBlock('composite', {
  clipPerPixel: 'vec2',
  /** The sign of z ahead in Babylon's view space. */
  forward: 'float',
  firstRow: 'int',
  /** The depth buffer's value at an eye depth t is (x·t + y) / (z·t + w). */
  depthProjection: 'vec4',
  /** Above 0 the buffer is logarithmic instead, and its value is this times log2(1 + t). */
  logDepthScale: 'float',
  /** With multiview, the eye that it is drawn for. */
  eye: 'int',
  far: 'float',
  /** The depth from which the picture holds the froxel fog. A slice of that fog ends at y. */
  fogDepths: 'vec2',
  hasFog: 'bool',
  /** Whether the draw is of the pixels that opaque media cover only in part. */
  isFringe: 'bool',
})
