import type { Vec3 } from '../schema.js'
import { normalized } from '../vector.js'

/** Cells along each side of a face of the cube of directions. Each spans about 90° / 24, or 0.065 radians. */
const CELLS = 24
const SIDE = CELLS + 1

/**
 * The backdrop is solid in directions that miss the far rock by less than the first angle, and clear from the second.
 * Interpolation across a cell can put a silhouette a quarter of the cell too low, which the first allows for.
 */
export const [SOLID_CLEARANCE, FULL_CLEARANCE] = [0.02, 0.16]

/** Rock is looked for from this share of a viewer's reach, where terrain has mostly faded. */
export const BEYOND = 0.8

/** The corners of an equi-angular cube's cells, face by face. */
export function horizonDirections(): Vec3[] {
  const slopeAt = (place: number): number => Math.tan((Math.PI / 2) * (place / CELLS - 0.5))
  return Array.from({ length: 6 * SIDE ** 2 }, (_, i) => {
    const face = Math.floor(i / SIDE ** 2)
    const parts = [face < 3 ? 1 : -1, slopeAt(i % SIDE), slopeAt(Math.floor(i / SIDE) % SIDE)]
    return normalized([parts[face % 3], parts[(face + 1) % 3], parts[(face + 2) % 3]])
  })
}

/** Two triangles for each cell that has a corner in `isUsed`. They face either way. */
export function horizonTriangles(isUsed: (corner: number) => boolean): number[] {
  const indices: number[] = []
  for (let a = 0; a < 6 * SIDE ** 2; a++) {
    if (a % SIDE === CELLS || Math.floor(a / SIDE) % SIDE === CELLS) continue
    const [b, c, d] = [a + 1, a + SIDE, a + SIDE + 1]
    if (isUsed(a) || isUsed(b) || isUsed(c) || isUsed(d)) indices.push(a, b, c, b, d, c)
  }
  return indices
}
