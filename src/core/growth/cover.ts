// A growth's cover is 1 where it stands at its full height, and 0 where the ground is bare.

import { once } from '../collections.js'
import { clamp, smoothstep } from '../scalar.js'
import { caveMapOf } from '../terrain/caverns/roomQuery.js'
import type { Density } from '../terrain/density/density.js'
import { type Box, isInBox } from '../terrain/density/field.js'
import { compileDensity } from '../terrain/density/operations.js'
import { Deltas, type PackedDeltas } from '../terrain/edits/deltas.js'
import {
  biomeDepthsAt,
  boundsOf,
  distancesAt,
  type PointList,
  type RockRequest,
  rockFieldOf,
} from '../terrain/rocks/rockField.js'
import { daylightOf } from './daylight.js'
import type { CoverRule } from './fields.js'

/** Growth thins out over this many radians of slope, and over this share of the sky. */
const [SLOPE_EDGE, DAYLIGHT_EDGE] = [0.25, 0.12]
/** Ground that edits have moved by this many voxels is a cut. */
const CUT_DEPTH = 0.25

/** The box of an edit, and the seconds since it was made. */
export interface Cut {
  readonly box: Box
  readonly age: number
}

export interface CoverRequest extends RockRequest {
  /** A gap in the list has no cover. */
  readonly rules: readonly (CoverRule | undefined)[]
  readonly deltas: PackedDeltas
  /** The edits that are still growing over. */
  readonly cuts: readonly Cut[]
}

/** Points on the ground, which are about `cell` apart. */
export interface GroundPoints {
  readonly points: PointList
  readonly normals: PointList
  readonly cell: number
}

/** Each rule's cover at each point, or undefined for a rule that covers none. */
export function coversAt(request: CoverRequest, { points, normals, cell }: GroundPoints): (Float32Array | undefined)[] {
  const { density, voxelSize, rocks, rules, cuts } = request
  const [xs, ys, zs] = points
  if (xs.length === 0) return []
  const angles = normals[1].map((up) => Math.acos(clamp(up, -1, 1)))
  const rockField = once(() => rockFieldOf(request))
  const lifted = once(() => points.map((parts, axis) => parts.map((part, i) => part + cell * normals[axis][i])))
  const cutShares = once(() => {
    const deltas = new Deltas(voxelSize, request.deltas)
    return xs.map((x, i) => smoothstep(0, CUT_DEPTH * voxelSize, Math.abs(deltas.interpolate(x, ys[i], zs[i]))))
  })
  const ageAt = (i: number): number =>
    Math.min(...cuts.filter(({ box }) => isInBox([xs[i], ys[i], zs[i]], box)).map(({ age }) => age))

  return rules.map((rule) => {
    if (!rule) return undefined
    const { slope, daylight, where, edge, regrow } = rule
    const cover = angles.map((angle) => shareWithin(angle, slope, 3.14, SLOPE_EDGE))
    // Each test is made only of the points that the tests before it have left some cover.
    const thin = (depthsOf: (left: PointList) => Float32Array | undefined): void => {
      const left = indicesOfCover(cover)
      const depths = left.length > 0 ? depthsOf(pointsAt(points, left)) : undefined
      for (let i = 0; i < left.length; i++) cover[left[i]] *= smoothstep(0, edge, depths?.[i] ?? 0)
    }
    if (rule.biomes.length > 0) thin((left) => depthsInBiomes(density, rule.biomes, left, edge))
    if (where) thin((left) => distancesAt(compileDensity(where), left, voxelSize / 8, edge))
    const groups = rocks.names.map((name) => Number(rule.rocks.includes(name)))
    if (rule.rocks.length > 0) thin((left) => rockField().depthsAt(left, edge, groups).get(1))
    if (daylight[0] > 0 || daylight[1] < 1) {
      const [daylightAt, [airXs, airYs, airZs]] = [daylightOf(density, cell), lifted()]
      for (const i of indicesOfCover(cover))
        cover[i] *= shareWithin(Math.fround(daylightAt(airXs[i], airYs[i], airZs[i])), daylight, 1, DAYLIGHT_EDGE)
    }
    if (regrow !== 0 && request.deltas.keys.length > 0) {
      for (const [i, share] of cutShares().entries())
        if (share > 0) cover[i] *= 1 - share * (regrow === null ? 1 : Math.max(1 - ageAt(i) / regrow, 0))
    }
    return cover.some((share) => share > 0) ? cover : undefined
  })
}

function indicesOfCover(cover: Float32Array): Uint32Array {
  const indices = new Uint32Array(cover.length)
  let count = 0
  for (let i = 0; i < cover.length; i++) if (cover[i] > 0) indices[count++] = i
  return indices.subarray(0, count)
}

function pointsAt(points: PointList, indices: Uint32Array): PointList {
  return points.map((parts) => {
    const chosen = new Float32Array(indices.length)
    for (let i = 0; i < chosen.length; i++) chosen[i] = parts[indices[i]]
    return chosen
  }) as never
}

/** It falls towards other biomes only, and not between two of those that are named. */
function depthsInBiomes(
  density: Density,
  names: readonly string[],
  points: PointList,
  limit: number,
): Float32Array | undefined {
  const caves = caveMapOf(density)
  if (!caves) return undefined
  const box = boundsOf(points)
  const depthsIn = (biomes: readonly string[]): Float32Array[] => [
    ...biomeDepthsAt(biomes.map(caves.biomeField), points, box, limit).values(),
  ]
  const own = depthsIn(names)
  if (names.length === 1 || own.length === 0) return own[0]
  const outside = depthsIn(caves.biomes.map(({ name }) => name).filter((name) => !names.includes(name)))
  return points[0].map((_, i) => Math.min(limit, ...outside.map((depths) => -depths[i])))
}

/** It falls to 0 at each end of a span, other than at 0 and at `top`, which nothing lies beyond. */
function shareWithin(value: number, [least, most]: readonly number[], top: number, edge: number): number {
  const width = Math.max(Math.min(edge, (most - least) / 2), 1e-6)
  const rise = least > 0 ? smoothstep(least, least + width, value) : 1
  return rise * (most < top ? 1 - smoothstep(most - width, most, value) : 1)
}

export interface VertexCoverRequest extends CoverRequest {
  /** The positions are measured from the corner. */
  readonly corner: readonly number[]
  readonly positions: Float32Array
  readonly normals: Float32Array
  readonly cell: number
}

/** Four bytes for each vertex: the index and the cover of the two rules that cover it most, the earlier rule first. */
export function coverVertices(request: VertexCoverRequest): Uint8Array {
  const { corner, positions, cell } = request
  const count = positions.length / 3
  const split = (packed: Float32Array, origin: readonly number[]): PointList =>
    [0, 1, 2].map((axis) => new Float32Array(count).map((_, i) => origin[axis] + packed[3 * i + axis])) as never
  const ground = { points: split(positions, corner), normals: split(request.normals, [0, 0, 0]), cell }
  const bytes = new Uint8Array(4 * count)
  for (const [rule, cover] of coversAt(request, ground).entries()) {
    for (let i = 0, at = 0; cover && i < count; i++, at += 4) {
      const share = Math.round(255 * cover[i])
      if (share === 0 || share < Math.min(bytes[at + 1], bytes[at + 3])) continue
      if (bytes[at + 3] > bytes[at + 1]) bytes.copyWithin(at, at + 2, at + 4)
      bytes[at + 2] = rule
      bytes[at + 3] = share
    }
  }
  return bytes
}
