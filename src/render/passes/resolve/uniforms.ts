import { UniformBlock } from '../../../gpu/uniformBlock.js'

export const resolveUniforms = new UniformBlock('resolve', {
  /** A scale and an offset, under which ray (i, j) is at (i, j). */
  rayFromPixel: 'vec4',
  firstRayTexel: 'vec2',
  lastRay: 'vec2',
  historyFromEye: 'mat4',
  /** The first and the last of the history's texels that are this medium's. */
  historyMin: 'vec2',
  historyMax: 'vec2',
  historyTexelSize: 'vec2',
  /** The most of the history that a pixel keeps. */
  historyWeight: 'float',
  /** Whether nothing has changed since the last frame, so that rays accumulate. */
  isStill: 'bool',
  /** Where between the start and the end of its matter a pixel is reprojected from. */
  reprojectionShare: 'float',
})
