import { sharedArea } from '../../gpu/rect.js'
import type { Tile } from './tiles.js'

/** Each batch costs a change of targets. */
const MAX_BATCHES = 4
/** A medium waits for a nearer one that may hide this share of it. */
const WORTH_WAITING = 0.15

/** Groups opaque tiles from near to far, so that no ray is marched where an earlier batch hides it. */
export function occlusionBatchesOf(tiles: readonly Tile[]): Tile[][] {
  const middleOf = ({ footprint }: Tile): number => footprint.nearest + footprint.farthest
  const batches: Tile[][] = []
  for (const tile of tiles.toSorted((a, b) => middleOf(a) - middleOf(b))) {
    const awaited = batches.findLastIndex((batch) => batch.some((nearer) => mayHide(nearer, tile, WORTH_WAITING)))
    const index = Math.min(awaited + 1, MAX_BATCHES - 1)
    batches[index] ??= []
    batches[index].push(tile)
  }
  return batches
}

/** Whether the first may hide more than a share of the second. */
export function mayHide({ footprint: a }: Tile, { footprint: b }: Tile, share = 0): boolean {
  return a.nearest < b.farthest && sharedArea(a, b) > share * b.width * b.height
}
