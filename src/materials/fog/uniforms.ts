import { UniformBlock } from '../../gpu/uniformBlock.js'

/** Heights are measured from where the fog starts to thin, in falloff lengths. */
export const fogUniforms = new UniformBlock('fog', {
  eyeHeight: 'float',
  /** How the height changes along each axis of view space. */
  heightGradient: 'vec3',
  /** Whether a PBR material mixes the fog in gamma space. */
  mixesInGamma: 'bool',
})
