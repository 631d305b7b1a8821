import { UniformBlock } from '../../../gpu/uniformBlock.js'

/** The most extinction per longest side that shadow rays tell apart. */
export const DENSEST = 500

export const customUniforms = new UniformBlock('custom', {
  /** In the entity's units. */
  longestSide: 'float',
  /** Steps are shaded together until they have this much opacity, or are this many. */
  batchOpacity: 'float',
  batchSteps: 'float',
})
