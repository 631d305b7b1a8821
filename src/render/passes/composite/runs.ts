// Which slices are composited in one draw.

import { groupBy } from '../../../core/collections.js'
import type { CompositeKind } from '../../../materials/composite/compositeMaterial.js'
import { SOURCES } from '../../../materials/composite/uniforms.js'
import type { Tile } from '../../view/tiles.js'
import { isSparse } from '../../view/tiles.js'
import type { DepthSlice } from './depthSlices.js'
import { isWhole, wholeSliceOf } from './depthSlices.js'

/** Slices that overlap are drawn in order. Where that would take more draws than this, one shader draws them all. */
const MAX_SORTED_RUNS = 6

/** Slices that one instanced draw composites, in order. */
export interface Run {
  readonly kind: CompositeKind
  readonly slices: DepthSlice[]
}

export function sourceOf(tile: Tile): number {
  return tile.resolved ? SOURCES.resolved : isSparse(tile) ? SOURCES.sparse : SOURCES.marched
}

function drawKeyOf(tile: Tile): number {
  return 4 * tile.state.renderingGroupId + sourceOf(tile)
}

/** Opaque media may be drawn in any order. */
export function opaqueRunsOf(tiles: readonly Tile[]): Run[] {
  const groups = groupBy(tiles, drawKeyOf)
  return [...groups.values()].map((some) => ({
    kind: sourceOf(some[0]) === SOURCES.sparse ? 'mixed' : 'opaque',
    slices: some.map((tile) => wholeSliceOf(tile, 0)),
  }))
}

/** The partly covered pixels of opaque media, from far to near. They come from blending frames, and from soft tips. */
export function fringeRunsOf(tiles: readonly Tile[]): Run[] {
  const fringed = tiles
    .filter((tile) => tile.resolved || (tile.medium.shading.fibers && !isSparse(tile)))
    .sort((a, b) => b.footprint.nearest - a.footprint.nearest)
  return [...groupBy(fringed, drawKeyOf).values()].map((some) => ({
    kind: 'fringe',
    slices: some.map((tile) => wholeSliceOf(tile, Number.POSITIVE_INFINITY)),
  }))
}

/** `slices` come from far to near. No run spans one of `distances`, where Babylon draws something else. */
export function translucentRunsOf(slices: readonly DepthSlice[], distances: readonly number[]): Run[] {
  const ahead = distances.toSorted((a, b) => b - a)
  let passed = 0
  const bands = groupBy(slices, ({ distance, tile }) => {
    while (ahead[passed] > distance) passed++
    return passed * 1024 + tile.state.renderingGroupId
  })
  return [...bands.values()].flatMap((band) => {
    const apart = groupBy(
      band.filter(({ isApart }) => isApart),
      variantOf,
    )
    const overlapping = band.filter(({ isApart }) => !isApart)
    return [...[...apart.values()].map(runOf), ...sortedRunsOf(overlapping)]
  })
}

function sortedRunsOf(slices: DepthSlice[]): Run[] {
  const runs: DepthSlice[][] = []
  for (const slice of slices) {
    const last = runs.at(-1)
    if (last && variantOf(last[0]) === variantOf(slice)) last.push(slice)
    else if (runs.push([slice]) > MAX_SORTED_RUNS) return [{ kind: 'interleaved', slices }]
  }
  return runs.map(runOf)
}

/** The source that the plain shader can read it from. A slice that needs the other shader counts as sparse. */
function variantOf(slice: DepthSlice): number {
  return slice.neighbours.length > 0 || slice.isFogged || !isWhole(slice) ? SOURCES.sparse : sourceOf(slice.tile)
}

function runOf(slices: DepthSlice[]): Run {
  return { kind: variantOf(slices[0]) === SOURCES.sparse ? 'interleaved' : 'blended', slices }
}
