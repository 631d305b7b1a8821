import type { Demand } from '../../core/budget/allocate.js'

/** One entity's part in the last frame. */
export interface Marched {
  samples: number
  step: number
  resolution: number
}

/** What a view's froxel grid asks for. */
export interface FogRequest extends Demand {
  /** The part of each entity in a grid of some quality. */
  figuresAt(quality: number): (readonly [entity: number, part: Marched])[]
}
