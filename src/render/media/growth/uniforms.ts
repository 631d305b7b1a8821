import { UniformBlock } from '../../../gpu/uniformBlock.js'

/** Lengths are in unit space. */
export const groundUniforms = new UniformBlock('ground', {
  /** A point's place in the textures, which repeat, is its product with the scale, plus the offset. */
  uvwScale: 'float',
  uvwOffset: 'float',
  voxel: 'float',
  range: 'float',
  viewer: 'vec3',
  /** Those of its `Rooting`. */
  height: 'float',
  shift: 'vec3',
  swell: 'float',
})
