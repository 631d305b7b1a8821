// The direct light of what glows. Each probe picks a few points by importance: first a cluster, then a point in it.

import { groupBy } from '../collections.js'
import type { Vec3 } from '../schema.js'
import type { DensityField } from '../terrain/density/field.js'
import { add, dot, length } from '../vector.js'
import type { AirProbes } from './airProbes.js'
import { CHANNELS, fitColoredCube, GREEN, RED } from './ambientCube.js'
import { GLOW_FLOATS } from './layout.js'
import type { Probes } from './probes.js'
import { faceOf, PATTERNS } from './rayPattern.js'
import type { RockField } from './rockField.js'

const MOST_CLUSTERS = 96
/** A probe's shadow rays. */
const SAMPLES = 4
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

/** Each casting probe's `CHANNELS`, or nothing if nothing glows. */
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
  const light = new Float32Array(CHANNELS * air.casters)
  const [origin, toPoint, onRock] = [0, 1, 2].map((): Vec3 => [0, 0, 0])
  const surface = new Float64Array(4)
  // A point stands for an area, so its inverse square is softened over about the distance between probes.
  const softening = (0.4 * grid.spacing) ** 2
  for (let i = 0; i < air.casters; i++) {
    grid.originOf(air.probes[i], origin)
    const total = weigh(weights, clusters, origin, softening)
    if (total === 0) continue
    const isBesideRock = air.surfaceOf(i, surface)
    onRock.fill(0)
    // Neighbours take different offsets within each stratum, which the blur then joins.
    const offset = (((air.patterns[i] * 10) % PATTERNS) + 0.5) / PATTERNS
    for (let sample = 0, chosen = 0, passed = 0; sample < SAMPLES; sample++) {
      const target = (total * (sample + offset)) / SAMPLES
      while (passed + weights[chosen] < target) passed += weights[chosen++]
      const power = clusters[CLUSTER_FLOATS * chosen + 6]
      const point = pick(members[chosen], (power * (target - passed)) / weights[chosen])
      const probability = ((weights[chosen] / total) * point.power) / power
      const share = arriving(grid.rock, origin, point, softening, toPoint) / (SAMPLES * probability)
      if (share === 0) continue
      addToCube(light, CHANNELS * i, toPoint, point, share)
      const cosine = Math.max(toPoint[0] * surface[0] + toPoint[1] * surface[1] + toPoint[2] * surface[2], 0)
      for (let part = 0; part < 3; part++) onRock[part] += share * cosine * point.color[part]
    }
    if (isBesideRock)
      fitColoredCube(light, CHANNELS * i, surface, onRock[0] + onRock[1] + onRock[2], onRock[0], onRock[1])
  }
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

/** The share of a point's colour that a white surface would show if it faced it. Writes the direction to `toPoint`. */
function arriving(
  rock: RockField,
  origin: Vec3,
  { place, normal }: GlowPoint,
  softening: number,
  toPoint: Vec3,
): number {
  for (let axis = 0; axis < 3; axis++) toPoint[axis] = place[axis] - origin[axis]
  const distance = length(toPoint)
  for (let axis = 0; axis < 3; axis++) toPoint[axis] /= distance
  const cosine = dot(normal, normal) === 0 ? 1 : -dot(toPoint, normal)
  if (!(cosine > 0 && distance > 0)) return 0
  // The ray stops short, since the sampled rock may cover a point that lies on the real rock's face.
  const end = distance - 0.75 * rock.levelAt(distance).step
  if (rock.cast(origin[0], origin[1], origin[2], toPoint[0], toPoint[1], toPoint[2], end) < Infinity) return 0
  return cosine / (Math.PI * (distance * distance + softening))
}

function addToCube(light: Float32Array, at: number, toPoint: Vec3, { color, power }: GlowPoint, share: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const onFace = share * Math.abs(toPoint[axis])
    light[at + 2 * axis + (toPoint[axis] < 0 ? 1 : 0)] += onFace * power
    light[at + RED] += onFace * color[0]
    light[at + GREEN] += onFace * color[1]
  }
}
