// The shapes that caverns are made of. wasm/assembly/caverns.ts is the four-lane form of `densityOf`.

import { noise } from '../../noise.js'
import { clamp } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { dot } from '../../vector.js'
import type { Box, Interval } from '../density/field.js'

/** Hollows are carved first, solids are added to that, and clearances are carved last, so nothing can block one. */
export const [HOLLOW, SOLID, CLEARANCE] = [0, 1, 2]
/** Underground the density stays within this of 0, so each primitive matters only near itself. */
export const DEPTH = 4
/** The width of the rounded joints. */
const FILLET = 0.8
/** Beyond these distances from its surface, each role's value falls `STEEPNESS` times as fast, and soon matters no more. */
const [KNEES, STEEPNESS] = [[2, 1, 1], 4]
/** How far from its surface a primitive of each role matters. */
const FALLOFFS = /* @__PURE__ */ KNEES.map((knee) => knee + (DEPTH + FILLET - knee) / STEEPNESS)
/** Along no axis does a primitive's value fall more slowly than this. */
const LEAST_SLOPE = 0.65
/** The noises are cut off here, which they seldom reach. */
const MOST_NOISE = 0.7

/** How far a primitive's surface is moved by each of three noises: bulges, level ledges and scallops. */
export type Relief = Vec3

/** A tapered capsule that may be stretched along y, roughened, and cut by a plane. */
export interface Shape {
  readonly role: number
  readonly from: Vec3
  readonly to?: Vec3
  readonly radius: number
  readonly endRadius?: number
  /** Its height over its width. */
  readonly stretch?: number
  readonly relief?: Relief
  /** It lies only on the side of this plane to which `slope` points. An uneven plane is a natural floor. */
  readonly cut?: { readonly point: Vec3; readonly slope: Vec3; readonly isUneven: boolean }
}

/** A shape as the numbers that the kernel reads. */
export type Primitive = readonly number[]

export const PRIMITIVE_FLOATS = 28
// The places of a primitive's numbers. MIN and MAX are the corners of the box in which it matters, and
// SLACK is the most that noise adds to it.
const [MIN, ROLE, MAX, SLACK, FROM, SQUASH, ALONG, INVERSE] = [0, 3, 4, 7, 8, 11, 12, 15]
const [RADIUS, TAPER, GAIN, UNEVEN, RELIEF, OFFSET, SLOPE, LEAST_DEPTH] = [16, 17, 18, 19, 20, 23, 24, 27]

export function primitiveOf(shape: Shape): Primitive {
  const { role, from, to = from, radius, endRadius = radius, stretch = 1, relief = [0, 0, 0], cut } = shape
  const [x, y, z] = [to[0] - from[0], (to[1] - from[1]) / stretch, to[2] - from[2]]
  // The gain shares the error of stretching between the axes, so that the value is still roughly a distance.
  const gain = Math.max(Math.sqrt(stretch), LEAST_SLOPE * Math.max(stretch, 1))
  const slack = MOST_NOISE * (relief[0] + relief[1] + relief[2])
  const reach = Math.max(radius, endRadius) + (FALLOFFS[role] + slack) / gain
  const slope = cut?.slope ?? [0, 0, 0]
  const offset = cut ? dot(slope, from) - dot(slope, cut.point) : 1e4
  const tilt = Math.abs(slope[0]) * (Math.abs(x) + reach) + Math.abs(slope[2]) * (Math.abs(z) + reach)
  const underFloor = slope[1] === 1 ? from[1] - offset - tilt - MOST_NOISE - FALLOFFS[role] : -Infinity
  // biome-ignore format: one row for each vector of four
  return [
    Math.min(from[0], to[0]) - reach, Math.max(Math.min(from[1], to[1]) - reach * stretch, underFloor), Math.min(from[2], to[2]) - reach, role,
    Math.max(from[0], to[0]) + reach, Math.max(from[1], to[1]) + reach * stretch, Math.max(from[2], to[2]) + reach, slack,
    from[0], from[1], from[2], 1 / stretch,
    x, y, z, 1 / (x * x + y * y + z * z || Infinity),
    radius, endRadius - radius, gain, cut?.isUneven ? 1 : 0,
    relief[0], relief[1], relief[2], offset,
    slope[0], slope[1], slope[2], -FALLOFFS[role] - slack,
  ]
}

/** Adds to `found` the primitives that matter in a box. */
export function addTouching(primitives: readonly Primitive[], box: Box, found: Primitive[]): void {
  const [[minX, maxX], [minY, maxY], [minZ, maxZ]] = box
  for (const each of primitives) {
    if (each[MIN] > maxX || each[MAX] < minX || each[MIN + 1] > maxY || each[MAX + 1] < minY) continue
    if (each[MIN + 2] <= maxZ && each[MAX + 2] >= minZ) found.push(each)
  }
}

export const roleOf = (primitive: Primitive): number => primitive[ROLE]

/** About how far a point is inside a primitive's smooth, uncut capsule. */
export function depthIn(each: Primitive, pointX: number, pointY: number, pointZ: number): number {
  const x = pointX - each[FROM]
  const y = (pointY - each[FROM + 1]) * each[SQUASH]
  const z = pointZ - each[FROM + 2]
  const share = clamp((x * each[ALONG] + y * each[ALONG + 1] + z * each[ALONG + 2]) * each[INVERSE], 0, 1)
  const distance = Math.sqrt(
    (x - each[ALONG] * share) ** 2 + (y - each[ALONG + 1] * share) ** 2 + (z - each[ALONG + 2] * share) ** 2,
  )
  return (each[RADIUS] + each[TAPER] * share - distance) * each[GAIN]
}

/** The quadratic smooth maximum (Inigo Quilez). */
function smoothMax(a: number, b: number): number {
  return Math.max(a, b) + (Math.max(FILLET - Math.abs(a - b), 0) ** 2 * 0.25) / FILLET
}

function steepened(value: number, role: number): number {
  return Math.max(value + (STEEPNESS - 1) * Math.min(value + KNEES[role], 0), -DEPTH - FILLET)
}

const limited = (value: number): number => clamp(value, -MOST_NOISE, MOST_NOISE)

const greatest = new Float64Array(3)
/** At one point: the bulges, the ledges and the scallops of a relief, and the bumps of a floor. */
const noises = new Float64Array(4)

function findNoises(seed: number, x: number, y: number, z: number): void {
  const broad = noise(0.075 * x, 0.09 * y, 0.075 * z, seed + 1)
  const middle = noise(0.2 * x, 0.22 * y, 0.2 * z, seed + 2)
  const fine = noise(0.5 * x, 0.5 * y, 0.5 * z, seed + 3)
  noises[0] = limited(0.72 * broad + 0.3 * middle + 0.08 * fine)
  noises[1] = limited(noise(0.04 * x, 0.42 * y, 0.04 * z, seed + 4))
  noises[2] = limited(1.6 * Math.abs(middle) + 0.4 * Math.abs(fine) - 0.5)
  noises[3] = 0.3 * broad + 0.22 * middle + 0.08 * fine
}

/** The density at a point. `ground` is its value before anything is carved. */
export function densityOf(
  primitives: readonly Primitive[],
  seed: number,
  ground: number,
  x: number,
  y: number,
  z: number,
): number {
  if (primitives.length === 0) return Math.min(ground, DEPTH)
  let hasNoise = false
  greatest[HOLLOW] = greatest[SOLID] = greatest[CLEARANCE] = -DEPTH
  for (const each of primitives) {
    if (x < each[MIN] || x > each[MAX] || y < each[MIN + 1] || y > each[MAX + 1]) continue
    if (z < each[MIN + 2] || z > each[MAX + 2]) continue
    const depth = depthIn(each, x, y, z)
    if (depth <= each[LEAST_DEPTH]) continue
    if (!hasNoise) findNoises(seed, x, y, z)
    hasNoise = true
    const body = depth + each[RELIEF] * noises[0] + each[RELIEF + 1] * noises[1] + each[RELIEF + 2] * noises[2]
    if (body <= greatest[each[ROLE]]) continue
    const side =
      each[OFFSET] +
      each[SLOPE] * (x - each[FROM]) +
      each[SLOPE + 1] * (y - each[FROM + 1]) +
      each[SLOPE + 2] * (z - each[FROM + 2]) +
      each[UNEVEN] * noises[3]
    greatest[each[ROLE]] = Math.max(greatest[each[ROLE]], -smoothMax(-body, -side))
  }
  for (let role = 0; role < 3; role++) greatest[role] = steepened(greatest[role], role)
  const carved = clamp(Math.min(ground, -greatest[HOLLOW]), -DEPTH, DEPTH)
  // High in the open air and away from solids it goes on falling, which tells the horizon where the sky is.
  const sky = Math.min(ground + DEPTH, 0) * clamp((-DEPTH - greatest[SOLID]) / FILLET, 0, 1)
  return clamp(Math.min(smoothMax(carved, greatest[SOLID]), -greatest[CLEARANCE]), -DEPTH, DEPTH) + sky
}

/** Bounds of `densityOf` in a box, given those of the ground. */
export function rangeOf(primitives: readonly Primitive[], ground: Interval, box: Box): Interval {
  const most = [-DEPTH - FILLET, -DEPTH - FILLET, -DEPTH - FILLET]
  for (const each of primitives) {
    let [gaps, side] = [0, each[OFFSET] + 0.6 * each[UNEVEN]]
    for (let axis = 0; axis < 3; axis++) {
      const scale = axis === 1 ? each[SQUASH] : 1
      const [low, high, along] = [
        box[axis][0] - each[FROM + axis],
        box[axis][1] - each[FROM + axis],
        each[ALONG + axis],
      ]
      gaps += Math.max(0, scale * low - Math.max(along, 0), Math.min(along, 0) - scale * high) ** 2
      side += Math.max(each[SLOPE + axis] * low, each[SLOPE + axis] * high)
    }
    const body = (each[RADIUS] + Math.max(each[TAPER], 0) - Math.sqrt(gaps)) * each[GAIN] + each[SLACK]
    most[each[ROLE]] = Math.max(most[each[ROLE]], steepened(Math.min(body, side), each[ROLE]))
  }
  return [
    Math.min(ground[0], clamp(-Math.max(most[HOLLOW], most[CLEARANCE]), -DEPTH, DEPTH)),
    Math.min(smoothMax(clamp(ground[1], -DEPTH, DEPTH), most[SOLID]), DEPTH),
  ]
}
