import { MAX_GROWTHS } from '../../core/growth/layout.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

export const COVER_ATTRIBUTE = 'growthCover'

/** What one growth looks like from afar. */
export const Tint = uniformStruct('Tint', {
  /** In linear space. */
  albedo: 'vec3',
  /** How far it has relief. */
  range: 'float',
  /** Those of its `FarLook`. */
  shares: 'vec2',
  tilt: 'float',
})

export const tintUniforms = new UniformBlock('tints', {
  /** In the chunk's space. */
  viewer: 'vec3',
  all: [Tint, MAX_GROWTHS],
})
