import { UniformBlock } from '../../../gpu/uniformBlock.js'

export const hullUniforms = new UniformBlock('hull', {
  clipFromUnit: 'mat4',
  /** The plane that gives a point's depth as a share of the tile's range. */
  shareFromUnit: 'vec4',
})
