// A lean is the way that a strand's tip goes aside, over the height at which it then stands.

import { list, number, record, type ValuesOf, vector } from '../schema.js'

export const MAX_SPHERES = 8
/** No strand leans farther than this. */
export const MOST_LEAN = 2

export const bendingFields = {
  /** The lean that the wind gives, in the world's axes. At a length of 1 strands lean by 45°. */
  wind: vector([0, 0, 0], { min: -100, max: 100 }),
  /** The share by which the wind rises and falls, in waves that travel with it. */
  gusts: number(0.6, { min: 0, max: 2 }),
  /** The lean of a level strand under its own weight. */
  gravity: number(0, { min: 0, max: MOST_LEAN }),
  /** The lean for each world unit per second at which the entity moves. Strands swing back when it stops. */
  inertia: number(0, { min: 0, max: 100 }),
  /** Balls in the world, such as a player's feet, that part the strands and press them down. */
  spheres: list(
    record({ center: vector([0, 0, 0]), radius: number(0.2, { above: 0 }) }),
    { min: 0, max: MAX_SPHERES },
    [],
  ),
}

export type BendingValues = ValuesOf<typeof bendingFields>
