import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { overlapsAmong, sharedArea } from '../../../gpu/rect.js'
import { MAX_NEIGHBOURS } from '../../../materials/composite/uniforms.js'
import type { Tile } from '../../view/tiles.js'
import type { TransparentDraw } from './transparentDraws.js'

/** A medium is cut at this many of the transparent draws inside it. */
export const MAX_CUTS = 3
/** Keeps a slice just in front of the draw that cuts it, or just behind it. */
export const NUDGE = 1e-4
export const ENDLESS = 1e30
const NONE: readonly DepthSlice[] = []

/** A medium, or the part of it between two depths. */
export interface DepthSlice {
  readonly tile: Tile
  readonly from: number
  readonly to: number
  /** Farther ones are drawn first. */
  distance: number
  /** The slices drawn before it that it is not wholly in front of. */
  neighbours: readonly DepthSlice[]
  /** Whether it shares no pixel with another slice. */
  isApart: boolean
  /** Whether any of the froxel fog may be in front of it. */
  isFogged: boolean
  /** Its place in the order of drawing, and then in the table. */
  row: number
}

export function wholeSliceOf(tile: Tile, distance: number): DepthSlice {
  return sliceOf(tile, -ENDLESS, ENDLESS, distance)
}

export function isWhole({ from, to }: DepthSlice): boolean {
  return from === -ENDLESS && to === ENDLESS
}

/** Cuts each medium at the transparent draws inside it, and sorts all the slices from far to near. */
export function sliceMedia(tiles: readonly Tile[], draws: readonly TransparentDraw[]): DepthSlice[] {
  const slices: DepthSlice[] = []
  for (const tile of tiles) cut(tile, draws, slices)
  const overlaps = overlapsAmong(slices.map(({ tile }) => tile.footprint))
  const crowded = [...slices.keys()].filter((i) => overlaps[i].length > 0)
  // Interleaving is exact when a medium is drawn before any medium that it encloses.
  const isThinner = (a: number, b: number): number => thicknessOf(slices[a]) - thicknessOf(slices[b]) || a - b
  for (const i of crowded.sort(isThinner)) {
    const slice = slices[i]
    slice.isApart = false
    for (const k of slice.to === ENDLESS ? overlaps[i] : []) {
      if (isThinner(k, i) < 0 && startsBeforeEndOf(slice, slices[k]) && startsBeforeEndOf(slices[k], slice))
        slice.distance = Math.max(slice.distance, slices[k].distance * (1 + NUDGE) + NUDGE)
    }
  }
  const ordered = slices.toSorted((a, b) => b.distance - a.distance)
  ordered.forEach((slice, i) => {
    slice.distance = Math.min(slice.distance, i > 0 ? ordered[i - 1].distance * (1 - NUDGE / 100) : ENDLESS)
    slice.row = i
  })
  for (const i of crowded)
    slices[i].neighbours = neighboursOf(
      slices[i],
      overlaps[i].map((k) => slices[k]),
    )
  return ordered
}

function neighboursOf(slice: DepthSlice, overlapping: readonly DepthSlice[]): DepthSlice[] {
  const overlap = (other: DepthSlice): number => sharedArea(other.tile.footprint, slice.tile.footprint)
  return overlapping
    .filter((other) => other.row < slice.row && other.tile !== slice.tile && startsBeforeEndOf(other, slice))
    .sort((a, b) => overlap(b) - overlap(a) || a.row - b.row)
    .slice(0, MAX_NEIGHBOURS)
}

/** Adds a medium's slices to a list, from far to near. */
function cut(tile: Tile, draws: readonly TransparentDraw[], slices: DepthSlice[]): void {
  const { footprint, box, eyeFromUnit } = tile
  const distance = Vector3.TransformCoordinates(Vector3.FromArray(box.center), eyeFromUnit).length()
  const inside = draws.filter(
    (each) =>
      each.depth > footprint.nearest && each.depth < footprint.farthest && sharedArea(each.footprint, footprint) > 0,
  )
  let to = ENDLESS
  let next = distance
  if (inside.length > 0) {
    const cuts = inside.sort((a, b) => b.distance - a.distance).slice(-MAX_CUTS)
    next = Math.max(distance, cuts[0].distance * (1 + NUDGE) + NUDGE)
    for (const draw of cuts) {
      const from = Math.min(draw.depth, to)
      slices.push(sliceOf(tile, from, to, next))
      to = from
      next = draw.distance * (1 - NUDGE)
    }
  }
  slices.push(sliceOf(tile, -ENDLESS, to, next))
}

function sliceOf(tile: Tile, from: number, to: number, distance: number): DepthSlice {
  return { tile, from, to, distance, neighbours: NONE, isApart: true, isFogged: false, row: 0 }
}

function thicknessOf({ tile: { footprint } }: DepthSlice): number {
  return footprint.farthest - footprint.nearest
}

function startsBeforeEndOf(first: DepthSlice, second: DepthSlice): boolean {
  return Math.max(first.tile.footprint.nearest, first.from) < Math.min(second.tile.footprint.farthest, second.to)
}
