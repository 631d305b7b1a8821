import { UniformBlock } from './uniformBlock.js'

/** For one instanced draw. */
export const quadUniforms = new UniformBlock('quads', { clipPerTexel: 'vec2', firstRow: 'int' })
