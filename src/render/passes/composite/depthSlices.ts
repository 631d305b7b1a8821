import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { sharedArea } from '../../../gpu/rect.js'
import { MAX_NEIGHBOURS } from '../../../materials/composite/uniforms.js'
import type { TileResult } from '../../view/tiles.js'
import type { TransparentDraw } from './transparentDraws.js'

/** A medium is cut at this many of the transparent draws inside it. */
const MAX_CUTS = 3
/** Keeps a slice just in front of the draw that cuts it, or just behind it. */
const NUDGE = 1e-4

/** A medium, or the part of it between two depths. */
export interface DepthSlice {
  readonly result: TileResult
  readonly from: number
  readonly to: number
  /** Farther ones are drawn first. */
  distance: number
  /** The slices drawn before it that it is not wholly in front of. */
  neighbours: DepthSlice[]
}

const ENDLESS = 1e30

/** Cuts each medium at the transparent draws inside it, and sorts all the slices. Each medium's come from far to near. */
export function sliceMedia(results: readonly TileResult[], draws: readonly TransparentDraw[]): DepthSlice[][] {
  const byMedium = results.map((result) => cut(result, draws))
  const slices = byMedium.flat()
  // Interleaving is exact when a medium is drawn before any medium that it encloses.
  const bySize = slices.toSorted((a, b) => thicknessOf(a) - thicknessOf(b))
  bySize.forEach((slice, i) => {
    if (slice.to !== ENDLESS) return
    for (let k = 0; k < i; k++) {
      if (shareDepths(slice, bySize[k]) && shareDepths(bySize[k], slice))
        slice.distance = Math.max(slice.distance, bySize[k].distance * (1 + NUDGE) + NUDGE)
    }
  })
  const ordered = slices.toSorted((a, b) => b.distance - a.distance)
  ordered.forEach((slice, i) => {
    slice.distance = Math.min(slice.distance, i > 0 ? ordered[i - 1].distance * (1 - NUDGE / 10) : ENDLESS)
    const overlap = (other: DepthSlice): number => sharedArea(other.result.tile.footprint, slice.result.tile.footprint)
    slice.neighbours = ordered
      .slice(0, i)
      .filter((other) => other.result !== slice.result && shareDepths(other, slice))
      .sort((a, b) => overlap(b) - overlap(a))
      .slice(0, MAX_NEIGHBOURS)
  })
  return byMedium
}

function cut(result: TileResult, draws: readonly TransparentDraw[]): DepthSlice[] {
  const { footprint, box, eyeFromUnit } = result.tile
  const distance = Vector3.TransformCoordinates(new Vector3(...box.center), eyeFromUnit).length()
  const inside = draws
    .filter(
      (each) =>
        each.depth > footprint.nearest && each.depth < footprint.farthest && sharedArea(each.footprint, footprint) > 0,
    )
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_CUTS)
    .reverse()
  const slices: DepthSlice[] = []
  let [to, next] = [
    ENDLESS,
    inside.length > 0 ? Math.max(distance, inside[0].distance * (1 + NUDGE) + NUDGE) : distance,
  ]
  for (const draw of inside) {
    const from = Math.min(draw.depth, to)
    slices.push({ result, from, to, distance: next, neighbours: [] })
    ;[to, next] = [from, draw.distance * (1 - NUDGE)]
  }
  return [...slices, { result, from: -ENDLESS, to, distance: next, neighbours: [] }]
}

function thicknessOf({ result: { tile } }: DepthSlice): number {
  return tile.footprint.farthest - tile.footprint.nearest
}

/** Whether, on pixels that they share, the first starts before the second ends. */
function shareDepths(first: DepthSlice, second: DepthSlice): boolean {
  const [a, b] = [first.result.tile.footprint, second.result.tile.footprint]
  return Math.max(a.nearest, first.from) < Math.min(b.farthest, second.to) && sharedArea(a, b) > 0
}
