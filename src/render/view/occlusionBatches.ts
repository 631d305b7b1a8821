import { areaOf, overlapsAmong, sharedArea } from '../../gpu/rect.js'
import type { Tile } from './tiles.js'

/** Each batch costs a change of targets. */
const MAX_BATCHES = 4
/** A medium waits for a nearer one that may hide this share of it, if that is also this many rays. */
const [WORTH_WAITING, FEWEST_HIDDEN_RAYS] = [0.15, 64]

/** Tiles that are marched together, and those of them that may hide a later one. */
export interface OcclusionBatch {
  readonly tiles: Tile[]
  readonly occluders: Tile[]
}

/** Groups opaque tiles from near to far, so that no ray is marched where an earlier batch hides it. The translucent come last. */
export function occlusionBatchesOf(tiles: readonly Tile[]): OcclusionBatch[] {
  const opaque = [...tiles.keys()].filter((i) => tiles[i].medium.isosurface)
  if (opaque.length === 0) return tiles.length > 0 ? [{ tiles: [...tiles], occluders: [] }] : []
  const overlaps = overlapsAmong(tiles.map(({ footprint }) => footprint))
  const middleOf = (i: number): number => tiles[i].footprint.nearest + tiles[i].footprint.farthest
  const turns = new Uint8Array(tiles.length).fill(MAX_BATCHES)
  for (const i of opaque.filter((each) => overlaps[each].length === 0)) turns[i] = 0
  for (const i of opaque.filter((each) => overlaps[each].length > 0).sort((a, b) => middleOf(a) - middleOf(b))) {
    let awaited = -1
    for (const k of overlaps[i])
      if (turns[k] < MAX_BATCHES && turns[k] > awaited && isWorthAwaiting(tiles[k], tiles[i])) awaited = turns[k]
    turns[i] = Math.min(awaited + 1, MAX_BATCHES - 1)
  }
  const batches = Array.from({ length: MAX_BATCHES + 1 }, (): OcclusionBatch => ({ tiles: [], occluders: [] }))
  tiles.forEach((tile, i) => {
    const hides = (k: number): boolean => turns[k] > turns[i] && tile.footprint.nearest < tiles[k].footprint.farthest
    batches[turns[i]].tiles.push(tile)
    if (overlaps[i].some(hides) && tile.state.visibility >= 1) batches[turns[i]].occluders.push(tile)
  })
  return batches.filter((batch) => batch.tiles.length > 0)
}

function isWorthAwaiting({ footprint: nearer }: Tile, { footprint, texels }: Tile): boolean {
  const share = sharedArea(nearer, footprint) / (footprint.width * footprint.height)
  return nearer.nearest < footprint.farthest && share > WORTH_WAITING && share * areaOf(texels) >= FEWEST_HIDDEN_RAYS
}
