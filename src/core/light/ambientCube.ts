// A probe's light as an ambient cube (McTaggart, 2004).

import { FACES } from './rayPattern.js'

/** A probe's indirect light is r + g + b on each face, and then the red and the green summed over all faces. */
export const [RED, GREEN, CHANNELS] = [FACES, FACES + 1, FACES + 2]
/** Beside the rock, the light that falls on it counts this many faces' worth more towards the cube's one colour. */
const SURFACE_COLOR_WEIGHT = 12

/** The sum of a cube's faces. */
export function totalOf(cubes: Float32Array, at: number): number {
  return cubes[at] + cubes[at + 1] + cubes[at + 2] + cubes[at + 3] + cubes[at + 4] + cubes[at + 5]
}

/** A cube's light on a surface with a unit normal. */
export function readCube(cubes: Float32Array, at: number, x: number, y: number, z: number): number {
  return x * x * cubes[at + (x < 0 ? 1 : 0)] + y * y * cubes[at + (y < 0 ? 3 : 2)] + z * z * cubes[at + (z < 0 ? 5 : 4)]
}

/**
 * A cube is exact only along its axes: light that falls straight onto a diagonal slope reads 42% too dark. This makes
 * the least change to its faces by which it reads `exact` for one normal. `normal` is x, y, z and how much of that
 * change to make.
 */
export function fitCube(cubes: Float32Array, at: number, normal: Float64Array, exact: number): void {
  const error = exact - readCube(cubes, at, normal[0], normal[1], normal[2])
  const x = normal[0] * normal[0]
  const y = normal[1] * normal[1]
  const z = normal[2] * normal[2]
  const change = (normal[3] * error) / (x * x + y * y + z * z)
  for (let axis = 0; axis < 3; axis++) {
    const face = at + 2 * axis + (normal[axis] < 0 ? 1 : 0)
    cubes[face] = Math.max(cubes[face] + change * normal[axis] * normal[axis], 0)
  }
}

/** As `fitCube`, for `CHANNELS`. `sum` is r + g + b. */
export function fitColoredCube(
  cubes: Float32Array,
  at: number,
  normal: Float64Array,
  sum: number,
  red: number,
  green: number,
): void {
  const weight = SURFACE_COLOR_WEIGHT * normal[3]
  const whole = totalOf(cubes, at) + weight * sum
  if (whole === 0) return
  fitCube(cubes, at, normal, sum)
  const share = totalOf(cubes, at) / whole
  cubes[at + RED] = share * (cubes[at + RED] + weight * red)
  cubes[at + GREEN] = share * (cubes[at + GREEN] + weight * green)
}
