import type { Density } from '../density/density.js'

export const MAX_ROCKS = 16

/** One of the regions of a rock. */
export interface RockPlace {
  /** An index into `names`. */
  readonly rock: number
  readonly where: Density | null
  readonly biome: string | null
}

/** Where a terrain's rocks lie before any is painted. It is plain JSON, for workers. */
export interface RockLayout {
  /** The first is wherever no place covers it. */
  readonly names: readonly string[]
  /** A later one wins. */
  readonly places: readonly RockPlace[]
}

export const PLAIN_LAYOUT: RockLayout = { names: ['rock'], places: [] }
