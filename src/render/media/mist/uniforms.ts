import { UniformBlock } from '../../../gpu/uniformBlock.js'

/** Lengths are in unit space. */
export const mistUniforms = new UniformBlock('mist', {
  frequency: 'float',
  time: 'float',
  /** How far the noise varies the density. */
  variation: 'float',
  seed: 'float',
  /** In the noise's own space. */
  drift: 'vec3',
  isBox: 'bool',
  color: 'vec3',
  edgeWidth: 'float',
  heightFalloff: 'float',
})
