// Distances along a ray are in unit space, and depths in eye space.

import { UniformBlock, uniformStruct } from '../../../gpu/uniformBlock.js'

export const marchUniforms = new UniformBlock('march', {
  unitFromEye: 'mat4',
  /** The width of a pixel at depth 0, and its growth per unit of depth. */
  pixelSizeAtEye: 'float',
  pixelSizeGrowth: 'float',
  /** Added to each ray's jitter, so that it differs from frame to frame. */
  jitterShift: 'float',
  stepLength: 'float',
  /** The depths that the hull pass stores as 0 and 1. They are equal where there is no hull. */
  hullDepths: 'vec2',
  /** For a hull with holes, how far behind a triangle is surely inside; 0 for a closed one. */
  hullThickness: 'float',
  /** The samples per ray that show as white on the heat map, or 0 for the picture itself. */
  heatScale: 'float',
})

export const blendUniforms = new UniformBlock('blend', {
  /** Slabs are shaded together until they have this much opacity, or span this many steps. */
  batchOpacity: 'float',
  batchSteps: 'float',
  /** The share by which the step grows per unit of distance. */
  stepGrowth: 'float',
})

export const isosurfaceUniforms = new UniformBlock('isosurface', {
  color: 'vec3',
  level: 'float',
  /** The distance over which the value rises by 1. */
  distancePerValue: 'float',
  /** The share of the estimated distance to the surface that is certainly safe to step. */
  safeShare: 'float',
  /** In steps: the longest stride, far from the surface; and how near a hit must be. */
  longestStride: 'float',
  tolerance: 'float',
})

export const maximumUniforms = new UniformBlock('maximum', {
  /** The transfer function's highest, which shows as opaque. */
  extinction: 'float',
})

/** A tile's screen bounds are this many horizontal strips. */
export const STRIPS = 32

export const screenBoundsUniforms = new UniformBlock('screenBounds', {
  /** `left` and `right` are in clip space. The first strip can be stretched to cover the others. */
  strips: [uniformStruct('Strip', { left: 'float', right: 'float', stretch: 'float' }), STRIPS],
})
