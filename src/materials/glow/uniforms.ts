import { UniformBlock } from '../../gpu/uniformBlock.js'

export const glowUniforms = new UniformBlock('glow', { intensity: 'float' })
