import { UniformBlock } from '../../../gpu/uniformBlock.js'

// Their fields are those of core/shading.ts.
export const pbrUniforms = new UniformBlock('pbr', { roughness: 'float', metallic: 'float' })
export const fiberUniforms = new UniformBlock('fibers', { softTips: 'float', translucency: 'float' })
export const scatteringUniforms = new UniformBlock('scattering', { anisotropy: 'float', multiple: 'float' })

/** The samples that scattering takes towards each of two lights, and away from it. */
export const [PROBES_AHEAD, PROBES_BEHIND] = [5, 2]
