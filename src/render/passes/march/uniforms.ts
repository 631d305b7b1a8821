// Distances along a ray are in unit space, and depths in eye space.

import { UniformBlock } from '../../../gpu/uniformBlock.js'

export const marchUniforms = new UniformBlock('march', {
  /** The width of a pixel at depth 0, and its growth per unit of depth. */
  pixelSizeAtEye: 'float',
  pixelSizeGrowth: 'float',
  /** For a hull with holes, how far behind a triangle is surely inside; 0 for a closed one. */
  hullThickness: 'float',
  /** The samples per ray that show as white on the heat map, or 0 for the picture itself. */
  heatScale: 'float',
})

export const blendUniforms = new UniformBlock('blend', {
  /** Slabs are shaded together until they have this much opacity, or span this many steps. */
  batchOpacity: 'float',
  batchSteps: 'float',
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

/** The rays along a side of a beam, and the beams along a side of a bin. */
export const BEAM = 8
export const BIN = 8

export const beamUniforms = new UniformBlock('beams', {
  /** The texels of a tile's beams. */
  rect: 'vec4',
})

/** The rays in each pixel of a supersampled tile. */
export const SUBRAYS = 5
