import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

/** A terrain's viewers, and the region that `whenReady` has pinned. */
export const MAX_REACHES = 17

/** A ball in the world that is meshed. */
export const Reach = uniformStruct('Reach', { center: 'vec3', radius: 'float' })

export const horizonUniforms = new UniformBlock('horizon', {
  /** What the terrain fades to, as it shows on screen. */
  color: 'vec3',
  /** `Horizon.outdoors`, for directions from `eye`. Underground the colour is black. */
  outdoors: 'vec4',
  eye: 'vec3',
  /** The share of a ball's radius at which the fade begins. */
  fadeStart: 'float',
  /** With none, nothing fades. */
  reachCount: 'int',
  reaches: [Reach, MAX_REACHES],
})
