// A growth's cover is 1 where it stands at its full height, and 0 where the ground is bare.

import { once } from '../collections.js'
import { clamp, smoothstep } from '../scalar.js'
import { caveMapOf } from '../terrain/caverns/roomQuery.js'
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
  const daylights = once(() => {
    const daylightAt = daylightOf(density, cell)
    const lifted = points.map((parts, axis) => parts.map((part, i) => part + cell * normals[axis][i]))
    return xs.map((_, i) => daylightAt(lifted[0][i], lifted[1][i], lifted[2][i]))
  })
  const cutShares = once(() => {
    const deltas = new Deltas(voxelSize, request.deltas)
    return xs.map((x, i) => smoothstep(0, CUT_DEPTH * voxelSize, Math.abs(deltas.interpolate(x, ys[i], zs[i]))))
  })
  const ageAt = (i: number): number =>
    Math.min(...cuts.filter(({ box }) => isInBox([xs[i], ys[i], zs[i]], box)).map(({ age }) => age))

  function inBiomes(biomes: readonly string[], limit: number): Float32Array {
    const caves = caveMapOf(density)
    const others = caves?.biomes.flatMap(({ name }) => (biomes.includes(name) ? [] : caves.biomeField(name))) ?? []
    // It thins out towards other biomes only, and not between two of its own.
    const own = biomeDepthsAt(
      biomes.flatMap((name) => caves?.biomeField(name) ?? []),
      points,
      boundsOf(points),
      limit,
    )
    if (biomes.length === 1 || own.size === 0) return [...own.values()][0] ?? new Float32Array(xs.length)
    const outside = [...biomeDepthsAt(others, points, boundsOf(points), limit).values()]
    return xs.map((_, i) => Math.min(limit, ...outside.map((depths) => -depths[i])))
  }

  return rules.map((rule) => {
    if (!rule) return undefined
    const { slope, daylight, where, edge, regrow } = rule
    const cover = angles.map((angle) => shareWithin(angle, slope, 3.14, SLOPE_EDGE))
    const hasAny = (): boolean => cover.some((share) => share > 0)
    const thin = (depthsOf: () => Float32Array | undefined): void => {
      const depths = hasAny() ? depthsOf() : undefined
      for (let i = 0; i < cover.length; i++) cover[i] *= smoothstep(0, edge, depths?.[i] ?? 0)
    }
    if (rule.biomes.length > 0) thin(() => inBiomes(rule.biomes, edge))
    if (where) thin(() => distancesAt(compileDensity(where), points, voxelSize / 8, edge))
    const groups = rocks.names.map((name) => Number(rule.rocks.includes(name)))
    if (rule.rocks.length > 0) thin(() => rockField().depthsAt(points, edge, groups).get(1))
    if ((daylight[0] > 0 || daylight[1] < 1) && hasAny())
      for (const [i, share] of daylights().entries()) cover[i] *= shareWithin(share, daylight, 1, DAYLIGHT_EDGE)
    if (regrow !== 0 && request.deltas.keys.length > 0) {
      for (const [i, share] of cutShares().entries())
        if (share > 0) cover[i] *= 1 - share * (regrow === null ? 1 : Math.max(1 - ageAt(i) / regrow, 0))
    }
    return hasAny() ? cover : undefined
  })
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
