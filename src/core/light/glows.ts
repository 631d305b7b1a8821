// The direct light of what glows. Each probe picks a few points by importance: first a cluster, then a point in it.

import { groupBy } from '../collections.js'
import type { Vec3 } from '../schema.js'
import type { DensityField } from '../terrain/density/field.js'
import { add, length } from '../vector.js'
import type { AirProbes } from './airProbes.js'
import { CHANNELS, GREEN, RED } from './bounce.js'
import { GLOW_FLOATS } from './layout.js'
import type { Probes } from './probes.js'
import { faceOf, PATTERNS } from './rayPattern.js'

const MOST_CLUSTERS = 96
/** The shadow rays of a probe that lights the rock, and of one in the open air. */
const [SURFACE_SAMPLES, AIR_SAMPLES] = [6, 2]
/** A point is tested against the rock this many voxels out along its normal, since it may lie on the rock's face. */
const LIFT = 0.2
/** A cluster's floats: its centre, mean normal, power, radius, and how far its normals stray from their mean. */
const CLUSTER_FLOATS = 9

interface GlowPoint {
  readonly place: Vec3
  readonly normal: Vec3
  readonly color: Vec3
  readonly power: number
}

/** Each probe's `CHANNELS`, or nothing if nothing glows. */
export function glowLight(
  grid: Probes,
  air: AirProbes,
  glows: Float32Array,
  field: DensityField,
  voxelSize: number,
): Float32Array | undefined {
  const points = pointsInAir(glows, field, voxelSize)
  if (points.length === 0) return undefined
  const members = cluster(points, grid.spacing)
  const clusters = Float64Array.from(members.flatMap(summarise))
  const weights = new Float64Array(members.length)
  const light = new Float32Array(CHANNELS * air.count)
  const origin: Vec3 = [0, 0, 0]
  // A point stands for an area, so its inverse square is softened over about the distance between probes.
  const softening = (0.4 * grid.spacing) ** 2
  for (let i = 0; i < air.count; i++) {
    grid.originOf(air.probes[i], origin)
    const total = weigh(weights, clusters, origin, softening)
    if (total === 0) continue
    const samples = grid.isMoved(air.probes[i]) ? SURFACE_SAMPLES : AIR_SAMPLES
    // Neighbours take different offsets within each stratum, which the blur then joins.
    const offset = (((air.patterns[i] * 10) % PATTERNS) + 0.5) / PATTERNS
    for (let sample = 0, chosen = 0, passed = 0; sample < samples; sample++) {
      const target = (total * (sample + offset)) / samples
      while (passed + weights[chosen] < target) passed += weights[chosen++]
      const power = clusters[CLUSTER_FLOATS * chosen + 6]
      const point = pick(members[chosen], (power * (target - passed)) / weights[chosen])
      const probability = ((weights[chosen] / total) * point.power) / power
      addPoint(light, CHANNELS * i, grid, origin, point, softening, 1 / (samples * probability))
    }
  }
  air.blur(light, CHANNELS)
  return light
}

function pointsInAir(glows: Float32Array, field: DensityField, voxelSize: number): GlowPoint[] {
  const points: GlowPoint[] = []
  const read = (at: number): Vec3 => [glows[at], glows[at + 1], glows[at + 2]]
  for (let at = 0; at < glows.length; at += GLOW_FLOATS) {
    const [normal, color] = [read(at + 3), read(at + 6)]
    const [place, power] = [add(read(at), normal, LIFT * voxelSize), color[0] + color[1] + color[2]]
    if (power > 0 && field.at(...place) <= 0) points.push({ place, normal, color, power })
  }
  return points
}

/** Groups the points by cell and facing, in the finest grid that gives few enough groups. */
function cluster(points: GlowPoint[], finest: number): GlowPoint[][] {
  const corner = [0, 1, 2].map((axis) => points.reduce((min, { place }) => Math.min(min, place[axis]), Infinity))
  for (let size = finest; ; size *= 1.5) {
    const cell = (place: Vec3, axis: number): number => Math.floor((place[axis] - corner[axis]) / size)
    const groups = groupBy(
      points,
      ({ place, normal }) =>
        ((cell(place, 0) * 2 ** 16 + cell(place, 2)) * 2 ** 16 + cell(place, 1)) * 8 + faceOf(...normal),
    )
    if (groups.size <= MOST_CLUSTERS) return [...groups].sort((a, b) => a[0] - b[0]).map(([, group]) => group)
  }
}

function summarise(points: GlowPoint[]): number[] {
  const power = points.reduce((sum, point) => sum + point.power, 0)
  const mean = (key: 'place' | 'normal'): Vec3 =>
    points.reduce((sum, point) => add(sum, point[key], point.power / power), [0, 0, 0] as Vec3)
  const [center, normal] = [mean('place'), mean('normal')]
  const spread = (key: 'place' | 'normal', from: Vec3): number =>
    points.reduce((most, point) => Math.max(most, length(add(point[key], from, -1))), 0)
  const isAllRound = points.some((point) => length(point.normal) === 0)
  return [...center, ...normal, power, spread('place', center), isAllRound ? 2 : spread('normal', normal)]
}

/** Writes about how much light each cluster would give with no rock in the way, and returns the sum. */
function weigh(weights: Float64Array, clusters: Float64Array, origin: Vec3, softening: number): number {
  let total = 0
  for (let i = 0, at = 0; i < weights.length; i++, at += CLUSTER_FLOATS) {
    const dx = origin[0] - clusters[at]
    const dy = origin[1] - clusters[at + 1]
    const dz = origin[2] - clusters[at + 2]
    const radius = clusters[at + 7]
    const inverse = 1 / (dx * dx + dy * dy + dz * dz + 0.5 * radius * radius + softening)
    const height = dx * clusters[at + 3] + dy * clusters[at + 4] + dz * clusters[at + 5] + radius
    const cosine = height * Math.sqrt(inverse) + clusters[at + 8]
    weights[i] = cosine > 0 ? clusters[at + 6] * inverse * Math.min(cosine, 1) : 0
    total += weights[i]
  }
  return total
}

/** The point at which the running sum of the powers passes `target`. */
function pick(points: GlowPoint[], target: number): GlowPoint {
  let index = 0
  for (let sum = points[0].power; sum < target && index < points.length - 1; ) sum += points[++index].power
  return points[index]
}

function addPoint(
  light: Float32Array,
  at: number,
  { rock }: Probes,
  origin: Vec3,
  { place, normal, color, power }: GlowPoint,
  softening: number,
  weight: number,
): void {
  let dx = place[0] - origin[0]
  let dy = place[1] - origin[1]
  let dz = place[2] - origin[2]
  const distance = Math.sqrt(dx * dx + dy * dy + dz * dz)
  dx /= distance
  dy /= distance
  dz /= distance
  const isAllRound = normal[0] === 0 && normal[1] === 0 && normal[2] === 0
  const cosine = isAllRound ? 1 : -(dx * normal[0] + dy * normal[1] + dz * normal[2])
  if (!(cosine > 0 && distance > 0)) return
  // The ray stops short, since the sampled rock may cover a point that lies on the real rock's face.
  const end = distance - 0.75 * rock.levelAt(distance).step
  if (rock.cast(origin[0], origin[1], origin[2], dx, dy, dz, end) < Infinity) return
  const share = (weight * cosine) / (Math.PI * (distance * distance + softening))
  light[at + (dx < 0 ? 1 : 0)] += share * power * Math.abs(dx)
  light[at + (dy < 0 ? 3 : 2)] += share * power * Math.abs(dy)
  light[at + (dz < 0 ? 5 : 4)] += share * power * Math.abs(dz)
  const onFaces = share * (Math.abs(dx) + Math.abs(dy) + Math.abs(dz))
  light[at + RED] += onFaces * color[0]
  light[at + GREEN] += onFaces * color[1]
}
