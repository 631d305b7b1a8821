import { MAX_GROWTHS } from '../../core/growth/layout.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

export const COVER_ATTRIBUTE = 'growthCover'

/** What one growth looks like from afar. */
export const Tint = uniformStruct('Tint', {
  /** From each angle of its `FarLook`: its mean albedo in linear space, and its tilt. */
  leaning: 'vec4',
  grazing: 'vec4',
  /** How far it has relief. */
  range: 'float',
  /** The share of the ground that it hides from above, and from `LEAN`. */
  shares: 'vec2',
})

export const tintUniforms = new UniformBlock('tints', {
  /** In the chunk's space. */
  viewer: 'vec3',
  all: [Tint, MAX_GROWTHS],
})
