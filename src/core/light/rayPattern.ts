// Interleaved sampling (Keller and Heidrich, 2001): any 3³ probes together cast one spherical Fibonacci set of rays.

import type { Vec3 } from '../schema.js'

export const RAYS = 16
export const PATTERNS = 27
/** The faces of an ambient cube, in the order +x, −x, +y, −y, +z, −z. */
export const FACES = 6

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5))

/** The pattern of the probe at a place in the endless lattice. */
export function patternAt(i: number, j: number, k: number): number {
  return (((i % 3) + 3) % 3) + 3 * (((j % 3) + 3) % 3) + 9 * (((k % 3) + 3) % 3)
}

/** Point `index` of `count` that are spread evenly over the sphere, from the top down. */
export function fibonacciDirection(index: number, count: number): Vec3 {
  const y = 1 - (2 * index + 1) / count
  const radius = Math.sqrt(1 - y * y)
  return [radius * Math.cos(index * GOLDEN_ANGLE), y, radius * Math.sin(index * GOLDEN_ANGLE)]
}

/** The x, y and z of ray `pattern × RAYS + ray`. Every 27th point of the set is itself spread evenly. */
export const DIRECTIONS = Float32Array.from(
  Array.from({ length: PATTERNS * RAYS }, (_, i) =>
    fibonacciDirection((i % RAYS) * PATTERNS + Math.floor(i / RAYS), PATTERNS * RAYS),
  ).flat(),
)

/** The face that each part of `DIRECTIONS` counts towards. */
export const RAY_FACES = Uint8Array.from(DIRECTIONS, (part, i) => 2 * (i % 3) + Number(part < 0))

/** The cosine to that face, scaled so that a pattern's rays sum to 1 on each face. */
export const RAY_WEIGHTS = DIRECTIONS.map((part, i) => {
  const first = i - (i % (3 * RAYS))
  let sum = 0
  for (let other = first; other < first + 3 * RAYS; other++)
    if (RAY_FACES[other] === RAY_FACES[i]) sum += Math.abs(DIRECTIONS[other])
  return Math.abs(part) / sum
})

/** The face that is nearest to a direction. */
export function faceOf(x: number, y: number, z: number): number {
  if (Math.abs(x) > Math.abs(y) && Math.abs(x) > Math.abs(z)) return x < 0 ? 1 : 0
  if (Math.abs(z) > Math.abs(y)) return z < 0 ? 5 : 4
  return y < 0 ? 3 : 2
}

/** The cosine of one of a list of directions to a normal, or 0 if it is behind. */
export function cosineTo(directions: Float32Array, at: number, normal: Float64Array): number {
  return Math.max(directions[at] * normal[0] + directions[at + 1] * normal[1] + directions[at + 2] * normal[2], 0)
}

/** The further rays with which an enclosed probe looks for the sky. */
export const SKY_RAYS = 32

/** As `DIRECTIONS`, above the horizon. They are even in the angle from the zenith, and so densest up a shaft. */
export const SKY_DIRECTIONS = Float32Array.from(
  Array.from({ length: PATTERNS * SKY_RAYS }, (_, i) => {
    const index = (i % SKY_RAYS) * PATTERNS + Math.floor(i / SKY_RAYS)
    const [tilt, turn] = [((Math.PI / 2) * (index + 0.5)) / (PATTERNS * SKY_RAYS), index * GOLDEN_ANGLE]
    return [Math.sin(tilt) * Math.cos(turn), Math.cos(tilt), Math.sin(tilt) * Math.sin(turn)]
  }).flat(),
)

/** The solid angle of one of a probe's sky rays, over π. */
export function skyRayWeight(y: number): number {
  return (Math.PI * Math.sqrt(1 - y * y)) / SKY_RAYS
}
