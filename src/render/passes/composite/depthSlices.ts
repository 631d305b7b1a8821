import type { Footprint } from '../../view/footprint.js'
import { sharedArea } from '../../view/footprint.js'
import type { TileResult } from '../../view/tiles.js'

/** layered.glsl and layered.wgsl mix a layer with this many others. */
export const MAX_NEIGHBOURS = 4
/** A medium is cut at this many of the transparent things inside it. */
const MAX_CUTS = 3
/** Keeps a layer just before or behind what it is sorted by. */
const NUDGE = 1e-4

/** A transparent mesh or a particle system. */
export interface TransparentDraw {
  readonly footprint: Footprint
  /** The depth of its centre, and the distance that it is sorted by. */
  readonly depth: number
  readonly distance: number
}

/** A medium, or the piece of it between two depths. */
export interface Layer {
  readonly result: TileResult
  readonly from: number
  readonly to: number
  /** Farther ones are drawn first. */
  distance: number
  /** The layers drawn before it that it is not wholly in front of. */
  neighbours: Layer[]
}

const ENDLESS = 1e30

/** The first layer of each result is its farthest piece. `distances` are those of the results' centres. */
export function arrangeLayers(
  results: readonly TileResult[],
  distances: readonly number[],
  draws: readonly TransparentDraw[],
): Layer[][] {
  const pieces = results.map((result, i) => cut(result, distances[i], draws))
  const layers = pieces.flat()
  // Mixing is exact when what encloses is drawn before what it encloses.
  const bySize = layers.toSorted((a, b) => thicknessOf(a) - thicknessOf(b))
  bySize.forEach((layer, i) => {
    if (layer.to !== ENDLESS) return
    for (let k = 0; k < i; k++) {
      if (shareDepths(layer, bySize[k]) && shareDepths(bySize[k], layer))
        layer.distance = Math.max(layer.distance, bySize[k].distance * (1 + NUDGE) + NUDGE)
    }
  })
  const ordered = layers.toSorted((a, b) => b.distance - a.distance)
  ordered.forEach((layer, i) => {
    layer.distance = Math.min(layer.distance, i > 0 ? ordered[i - 1].distance * (1 - NUDGE / 10) : ENDLESS)
    const overlap = (other: Layer): number => sharedArea(other.result.tile.footprint, layer.result.tile.footprint)
    layer.neighbours = ordered
      .slice(0, i)
      .filter((other) => other.result !== layer.result && shareDepths(other, layer))
      .sort((a, b) => overlap(b) - overlap(a))
      .slice(0, MAX_NEIGHBOURS)
  })
  return pieces
}

function cut(result: TileResult, distance: number, draws: readonly TransparentDraw[]): Layer[] {
  const { footprint } = result.tile
  const inside = draws
    .filter(
      (each) =>
        each.depth > footprint.nearest && each.depth < footprint.farthest && sharedArea(each.footprint, footprint) > 0,
    )
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_CUTS)
    .reverse()
  const layers: Layer[] = []
  let [to, next] = [
    ENDLESS,
    inside.length > 0 ? Math.max(distance, inside[0].distance * (1 + NUDGE) + NUDGE) : distance,
  ]
  for (const draw of inside) {
    const from = Math.min(draw.depth, to)
    layers.push({ result, from, to, distance: next, neighbours: [] })
    ;[to, next] = [from, draw.distance * (1 - NUDGE)]
  }
  return [...layers, { result, from: -ENDLESS, to, distance: next, neighbours: [] }]
}

function thicknessOf({ result: { tile } }: Layer): number {
  return tile.footprint.farthest - tile.footprint.nearest
}

/** Whether, on pixels that they share, the first starts before the second ends. */
function shareDepths(first: Layer, second: Layer): boolean {
  const [a, b] = [first.result.tile.footprint, second.result.tile.footprint]
  return Math.max(a.nearest, first.from) < Math.min(b.farthest, second.to) && sharedArea(a, b) > 0
}
