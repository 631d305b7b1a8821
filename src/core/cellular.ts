// Cellular noise (Steven Worley, 1996). cellular.glsl is the same function.

import { cellKey, scramble } from './noise.js'
import type { Vec3 } from './schema.js'
import { dot } from './vector.js'

export interface Cell {
  /** The vector from the nearest feature point to the sampled point. */
  readonly offset: Vec3
  /** The nearest feature point's random value, in [-1, 1]. */
  readonly value: number
}

/** Each unit cube holds one point, which over time bounces between the cube's walls. */
export function cellAt(point: Vec3, time: number, seed: number): Cell {
  const home = point.map(Math.floor)
  let nearest: Cell = { offset: [2, 2, 2], value: 0 }
  for (let i = 0; i < 27; i++) {
    const cube = [home[0] + (i % 3) - 1, home[1] + (Math.floor(i / 3) % 3) - 1, home[2] + Math.floor(i / 9) - 1] as Vec3
    const hash = scramble(cellKey(...cube, seed))
    const offset = point.map((part, axis) => {
      const phase = (hash << (8 * axis)) / 2 ** 32 + time / 4
      return part - cube[axis] - Math.abs(2 * (phase - Math.floor(phase)) - 1)
    }) as Vec3
    if (dot(offset, offset) < dot(nearest.offset, nearest.offset)) nearest = { offset, value: (hash << 24) / 2 ** 31 }
  }
  return nearest
}
