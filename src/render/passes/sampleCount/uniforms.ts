import { UniformBlock } from '../../../gpu/uniformBlock.js'

export const TILES_PER_DRAW = 64

export const sampleCountUniforms = new UniformBlock('sampleCount', {
  /** The texel of the target that the first tile's count goes to. */
  firstTexel: 'float',
  /** Each tile's x, y, width and height. */
  tiles: ['vec4', TILES_PER_DRAW],
})
