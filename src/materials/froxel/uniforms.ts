import { UniformBlock } from '../../gpu/uniformBlock.js'

/** The slices of a froxel grid lie side by side in an atlas, this many in a row. */
export const SLICES_PER_ROW = 8

const gridFields = {
  /** A scale in xy and an offset in zw. */
  columnFromPixel: 'vec4',
  /** The columns across and down, and the slices. */
  size: 'vec3',
  /** A depth d lies in slice z · ln(1 + (d − x) / y). */
  depths: 'vec3',
  texelSize: 'vec2',
} as const

/** A view's froxel grid, and the last frame's. */
export const gridUniforms = new UniformBlock('grid', gridFields)
export const pastGridUniforms = new UniformBlock('pastGrid', gridFields)

/** How a transparent mesh or a particle reads the grid. */
export const readerUniforms = new UniformBlock('fogReader', {
  /** Planes in the space of its positions, which give x, y and w of the columns, and the depth. */
  x: 'vec4',
  y: 'vec4',
  w: 'vec4',
  depth: 'vec4',
  /** The fog before this depth is still to be drawn. */
  front: 'float',
  /** Its colour takes the fog's light times x, plus that times its alpha times y. */
  lightShares: 'vec2',
  isOn: 'bool',
})
