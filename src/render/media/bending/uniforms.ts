import { MAX_SPHERES } from '../../../core/hypertexture/bending.js'
import { UniformBlock } from '../../../gpu/uniformBlock.js'

/** Leans and spheres are in eye space, from which each ray knows the way to the body at rest, even on a skin. */
export const bendingUniforms = new UniformBlock('bending', {
  /** Gives the lean from gravity and motion, at a point in unit space. */
  leanFromUnit: 'mat4',
  wind: 'vec3',
  gusts: 'float',
  /** Three waves of wind: the radians per strand's height along each axis of unit space, and the phase. */
  waves: ['vec4', 3],
  sphereCount: 'int',
  /** The centre and the radius of each. */
  spheres: ['vec4', MAX_SPHERES],
})
