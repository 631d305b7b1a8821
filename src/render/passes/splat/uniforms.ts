import { UniformBlock } from '../../../gpu/uniformBlock.js'

/** Each row of the Gaussians' texture has two texels for each of this many. */
export const GAUSSIANS_PER_ROW = 1024

export const splatUniforms = new UniformBlock('splat', {
  eyeFromUnit: 'mat4',
  clipFromEye: 'mat4',
  pixelFromTexel: 'vec4',
  /** Half the tile's size. */
  texelsPerClip: 'vec2',
  /** 1 over the length in the world that extinction is given for. */
  extinctionScale: 'float',
})
