import { sharedArea } from './footprint.js'
import type { Tile } from './tiles.js'

/** Each wave costs a change of targets. */
const MOST_WAVES = 4
/** A medium waits for a nearer one that may hide this share of it. */
const WORTH_WAITING = 0.15

/** Opaque tiles in groups, to be marched in turn, so that no ray is marched where an earlier group hides it. */
export function wavesOf(tiles: readonly Tile[]): Tile[][] {
  const middleOf = ({ footprint }: Tile): number => footprint.nearest + footprint.farthest
  const waves: Tile[][] = []
  for (const tile of tiles.toSorted((a, b) => middleOf(a) - middleOf(b))) {
    const awaited = waves.findLastIndex((wave) => wave.some((nearer) => mayHide(nearer, tile, WORTH_WAITING)))
    const turn = Math.min(awaited + 1, MOST_WAVES - 1)
    waves[turn] ??= []
    waves[turn].push(tile)
  }
  return waves
}

/** Whether the first may hide more than a share of the second. */
export function mayHide({ footprint: a }: Tile, { footprint: b }: Tile, share = 0): boolean {
  return a.nearest < b.farthest && sharedArea(a, b) > share * b.width * b.height
}
