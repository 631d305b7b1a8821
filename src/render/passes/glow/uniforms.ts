import { InstanceTable } from '../../../gpu/instanceTable.js'
import { UniformBlock, uniformStruct } from '../../../gpu/uniformBlock.js'

export const GlowInstance = uniformStruct('GlowInstance', {
  /** Its pixels in the layer's texture. */
  rect: 'vec4',
  texelFromPixel: 'vec4',
  /** The centres of its first and its last texel in the march target. */
  firstTexel: 'vec2',
  lastTexel: 'vec2',
  /** Multiplies its light. At 0 it only hides what is behind it. */
  intensity: 'float',
  visibility: 'float',
})

export const glowTable = new InstanceTable('glows', GlowInstance)

export const glowTargetUniforms = new UniformBlock('glowTarget', { uvPerTexel: 'vec2' })
