// Where, as seen from a camera, a terrain goes on beyond its meshes.

import type { Vec3 } from '../schema.js'
import { add, length, normalized, scaled } from '../vector.js'
import { withWorkspace } from '../wasm/kernels.js'
import { withoutCaverns } from './caverns/distant.js'
import type { Density } from './density/density.js'
import type { DensityField } from './density/field.js'
import { compileDensity } from './density/operations.js'
import { Deltas, type PackedDeltas } from './edits/deltas.js'
import { BEYOND, FULL_CLEARANCE, horizonDirections } from './horizonGrid.js'

/** One ray in this many is also marched from the eye, to tell where the edge is outdoors. */
const OUTDOORS_STRIDE = 3
/** What a ray that rock stops short of the edge counts for in that, beside one that reaches the edge. */
const HIDDEN_WEIGHT = 0.004
/** About one ring of rays round a horizon. */
const SLOPE_SAMPLES = 100

export interface HorizonRequest {
  readonly density: Density
  readonly voxelSize: number
  readonly deltas?: PackedDeltas
  /** The camera's place, and the world's axes, in the terrain's space. */
  readonly eye: Vec3
  readonly axes: readonly Vec3[]
  /** The balls that are meshed. The first has the view distance. */
  readonly viewers: readonly { point: Vec3; reach: number }[]
  /** Without it, `outdoors` is left at 0. */
  readonly findsOutdoors: boolean
}

export interface Horizon {
  /**
   * For each of `horizonDirections`, the angle in radians by which the ray misses the rock beyond the viewers' reach. It is
   * 0 for a ray that meets rock, and at most `FULL_CLEARANCE`.
   */
  readonly clearances: Float32Array
  /**
   * A linear function of a direction in the world, as the factors of x, y, z and 1. It is near 1 where the edge that the
   * eye can see lies under the open sky, and near 0 or less where it lies underground.
   */
  readonly outdoors: readonly number[]
}

interface Ray {
  readonly origin: Vec3
  readonly direction: Vec3
  /** The least −density / distance so far, and the distance at which that was. */
  least: number
  distance: number
}

export function traceHorizon(request: HorizonRequest): Horizon {
  const { density, voxelSize, deltas, eye, axes, viewers } = request
  const fieldOf = (of: Density): DensityField => new Deltas(voxelSize, deltas).over(compileDensity(of))
  const field = fieldOf(withoutCaverns(density))
  const [{ reach }] = viewers
  const away = Math.min(...viewers.map(({ point }) => length(add(point, eye, -1))))
  const isBeyond = ([x, y, z]: Vec3): boolean =>
    viewers.every(
      ({ point, reach }) => (x - point[0]) ** 2 + (y - point[1]) ** 2 + (z - point[2]) ** 2 > (BEYOND * reach) ** 2,
    )

  // Meshes may reach to three times the view distance. Longer steps beyond that close the ends of straight tunnels.
  const [fine, far] = [3 * reach + away, 16 * reach + 2 * away]
  const distances = distancesOf(Math.max(BEYOND * reach - away, 0) + voxelSize, far, (distance) =>
    distance < fine ? 0.07 * Math.max(distance, reach) : 0.35 * distance,
  )
  const rays = horizonDirections().map((direction) => rayOf(eye, direction, axes))
  march(field, rays, distances, isBeyond)
  return {
    clearances: clearancesOf(field, rays, voxelSize),
    outdoors: request.findsOutdoors ? outdoorsOf(fieldOf(density), request) : [0, 0, 0, 0],
  }
}

function rayOf(origin: Vec3, [x, y, z]: Vec3, axes: readonly Vec3[]): Ray {
  const direction = normalized(add(add(scaled(axes[0], x), axes[1], y), axes[2], z))
  return { origin, direction, least: Number.POSITIVE_INFINITY, distance: 0 }
}

/** A point of the edge is outdoors if there is no rock straight above it. */
function outdoorsOf(field: DensityField, { voxelSize, eye, axes, viewers: [{ reach }] }: HorizonRequest): number[] {
  const upTo = (last: number): number[] => distancesOf(voxelSize, last, (at) => Math.max(voxelSize, 0.1 * at))
  const directions = horizonDirections().filter((_, i) => i % OUTDOORS_STRIDE === 0)
  const rays = directions.map((direction) => rayOf(eye, direction, axes))
  march(field, rays, upTo(BEYOND * reach))
  const upwards = rays.map(({ least, direction }) =>
    least > 0 ? rayOf(add(eye, direction, BEYOND * reach), [0, 1, 0], axes) : undefined,
  )
  march(
    field,
    upwards.filter((ray) => ray !== undefined),
    upTo(4 * reach),
  )
  return fitLinear(
    upwards.map((ray, i) => ({
      terms: [...directions[i], 1],
      value: ray && ray.least > 0 ? 1 : 0,
      weight: ray ? 1 : HIDDEN_WEIGHT,
    })),
  )
}

/** Weighted least squares in four terms. The normal equations are positive definite, so elimination needs no pivoting. */
function fitLinear(samples: readonly { terms: number[]; value: number; weight: number }[]): number[] {
  const rows = [0, 1, 2, 3].map((i) =>
    [0, 1, 2, 3, 4].map((k) =>
      samples.reduce((sum, { terms, value, weight }) => sum + weight * terms[i] * (terms[k] ?? value), 0),
    ),
  )
  for (let pivot = 0; pivot < 4; pivot++) {
    const unit = rows[pivot].map((entry) => entry / rows[pivot][pivot])
    for (const [i, row] of rows.entries())
      rows[i] = i === pivot ? unit : row.map((entry, k) => entry - row[pivot] * unit[k])
  }
  return rows.map((row) => row[4])
}

function distancesOf(first: number, last: number, stepAt: (distance: number) => number): number[] {
  const distances: number[] = []
  for (let distance = first; distance < last; distance += stepAt(distance)) distances.push(distance)
  return distances
}

/** Marches all the rays in step, each until it meets rock, so that the field is evaluated in batches. */
function march(
  field: DensityField,
  rays: readonly Ray[],
  distances: readonly number[],
  counts: (point: Vec3) => boolean = () => true,
): void {
  for (const distance of distances) {
    const [open, points]: [Ray[], Vec3[]] = [[], []]
    for (const ray of rays) {
      const point = ray.least > 0 && add(ray.origin, ray.direction, distance)
      if (!point || !counts(point)) continue
      open.push(ray)
      points.push(point)
    }
    valuesAt(field, points).forEach((value, i) => {
      if (-value / distance < open[i].least) Object.assign(open[i], { least: -value / distance, distance })
    })
  }
}

/**
 * A density need not be a distance, so the rays' nearest approaches are divided by its slope. That is the median slope
 * among the rays that pass closest, since each ray's own would make the silhouette ragged.
 */
function clearancesOf(field: DensityField, rays: readonly Ray[], voxelSize: number): Float32Array {
  const closest = rays
    .filter(({ least }) => least > 0)
    .sort((a, b) => a.least - b.least)
    .slice(0, SLOPE_SAMPLES)
  const slopes = closest.map(({ origin, direction, distance }) => {
    const point = add(origin, direction, distance)
    const span = Math.max(0.5 * FULL_CLEARANCE * distance, voxelSize)
    const value = field.at(...point)
    const riseAt = (axis: number, by: number): number =>
      field.at(...(point.with(axis, point[axis] + by) as Vec3)) - value
    // The steeper side counts, since in the middle of a tunnel the two would cancel.
    return Math.hypot(...[0, 1, 2].map((axis) => Math.max(riseAt(axis, span), riseAt(axis, -span), 0))) / span
  })
  const slope = slopes.sort((a, b) => a - b)[slopes.length >> 1] ?? 0
  return Float32Array.from(rays, ({ least }) => (least > 0 ? Math.min(least / slope, FULL_CLEARANCE) : 0))
}

function valuesAt(field: DensityField, points: readonly Vec3[]): Float32Array {
  if (points.length === 0) return new Float32Array()
  return withWorkspace((workspace) => {
    const bytes = 4 * points.length
    const [out, ...addresses] = [0, 1, 2, 3].map(() => workspace.allocate(bytes))
    for (const [axis, address] of addresses.entries()) {
      const parts = new Float32Array(workspace.buffer, address, points.length)
      for (let i = 0; i < parts.length; i++) parts[i] = points[i][axis]
    }
    field.fill(out, { workspace, bytes, points: addresses as Vec3 })
    return new Float32Array(workspace.buffer, out, points.length).slice()
  })
}
