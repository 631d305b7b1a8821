import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'
import { MAX_REACHES } from '../horizon/uniforms.js'

/** A new prop grows to its size in this time, and one near the end of a viewer's reach over this last share of that. */
export const [GROW_SECONDS, GROW_SHARE] = [0.5, 0.25]

/** In the space of the instances' matrices. */
export const PropViewer = uniformStruct('PropViewer', { point: 'vec3', reach: 'float' })

export const propUniforms = new UniformBlock('props', {
  /** The time that an instance's birth is measured by. */
  seconds: 'float',
  /** How much noise mottles and dents a built-in shape. */
  grain: 'float',
  viewerCount: 'int',
  viewers: [PropViewer, MAX_REACHES],
})
