import { InstanceTable } from '../../../gpu/instanceTable.js'
import { UniformBlock, uniformStruct } from '../../../gpu/uniformBlock.js'

export const resolveUniforms = new UniformBlock('resolve', { historyTexelSize: 'vec2', viewSize: 'vec2' })

export const ResolveInstance = uniformStruct('ResolveInstance', {
  /** Its texels in the resolved target, and what turns those into the view's pixels. */
  rect: 'vec4',
  pixelOffset: 'vec2',
  /** Its nearest and its farthest depth. */
  depths: 'vec2',
  /** A scale and an offset, under which ray (i, j) is at (i, j). */
  rayFromPixel: 'vec4',
  firstRayTexel: 'vec2',
  lastRay: 'vec2',
  /** The planes in eye space that give a point's texel in the history, as x / w and y / w. */
  historyX: 'vec4',
  historyY: 'vec4',
  historyW: 'vec4',
  /** The first and the last of the history's texels that are this medium's. */
  historyMin: 'vec2',
  historyMax: 'vec2',
  /** What turned the history's texels into the view's pixels. */
  historyOffset: 'vec2',
  /** The most of the history that a pixel keeps. */
  historyWeight: 'float',
  /** The standard deviations by which the history may stray from this frame's rays before it is doubted. */
  tolerance: 'float',
  /** Whether nothing has changed since the last frame, so that rays accumulate. */
  isStill: 'bool',
  /** Where between the start and the end of its matter a pixel is reprojected from. */
  reprojectionShare: 'float',
})

export const resolveTable = new InstanceTable('resolves', ResolveInstance)
