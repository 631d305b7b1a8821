// Clustered shading (Olsson, Billeter and Assarsson, 2012), with the cells in world space, so that all views share them.

import type { Vec3 } from './schema.js'

/** The cells repeat through space, this many along each axis. A lamp from another repeat is ruled out by its range. */
export const [CELLS_ACROSS, CELLS_UP] = [32, 16]
export const CELL_COUNT = CELLS_ACROSS * CELLS_UP * CELLS_ACROSS
/** Ends a list. */
export const NO_LAMP = -1

/** Cells along the radius of a usual lamp. More fit it closer, and take longer to fill. */
const CELLS_PER_RADIUS = 3

/** The ball that a lamp may light, and its column in the lamp table. */
export interface LampBall {
  readonly column: number
  readonly center: Readonly<Vec3>
  readonly radius: number
}

export interface LampCells {
  readonly cellSize: number
  /** For each cell, where in this array its list starts; then the lists of columns. */
  readonly lists: Float32Array
}

export function lampCellAt(point: Readonly<Vec3>, cellSize: number): number {
  const [x, y, z] = point.map((part) => Math.floor(part / cellSize))
  return cellOf(x, y, z)
}

export function listLamps(balls: readonly LampBall[]): LampCells {
  const radii = balls.map(({ radius }) => radius).sort((a, b) => a - b)
  // The few largest are left out, since one of them would otherwise put every lamp in every cell.
  const cellSize = (radii[Math.floor(0.9 * (radii.length - 1))] ?? 1) / CELLS_PER_RADIUS
  const touched: number[] = []
  const ends = balls.map((ball) => addCells(touched, ball, cellSize))
  const next = new Int32Array(CELL_COUNT)
  for (const cell of touched) next[cell]++
  // All empty cells share the list that comes first.
  let size = CELL_COUNT + 1
  for (let cell = 0; cell < CELL_COUNT; cell++) {
    const count = next[cell]
    next[cell] = count > 0 ? size : CELL_COUNT
    if (count > 0) size += count + 1
  }
  const lists = new Float32Array(size).fill(NO_LAMP)
  lists.set(next)
  let at = 0
  for (const [i, { column }] of balls.entries()) for (; at < ends[i]; at++) lists[next[touched[at]]++] = column
  return { cellSize, lists }
}

function cellOf(x: number, y: number, z: number): number {
  return (x & (CELLS_ACROSS - 1)) + CELLS_ACROSS * ((y & (CELLS_UP - 1)) + CELLS_UP * (z & (CELLS_ACROSS - 1)))
}

/** Appends each cell that a ball touches, once, and gives the new length. */
function addCells(cells: number[], { center, radius }: LampBall, cellSize: number): number {
  const reach = radius / cellSize
  const [xs, ys, zs] = [CELLS_ACROSS, CELLS_UP, CELLS_ACROSS].map((period, axis) => {
    const middle = center[axis] / cellSize
    // Of the repeats of a cell, the nearest decides.
    const first = Math.max(Math.floor(middle - reach), Math.round(middle) - period / 2)
    const count = Math.min(Math.floor(middle + reach) - first + 1, period)
    const gaps = Array.from({ length: count }, (_, i) => Math.max(first + i - middle, middle - first - i - 1, 0) ** 2)
    return { first, gaps }
  })
  for (let k = 0; k < zs.gaps.length; k++) {
    for (let j = 0; j < ys.gaps.length; j++) {
      const left = reach * reach - zs.gaps[k] - ys.gaps[j]
      for (let i = 0; i < xs.gaps.length; i++)
        if (xs.gaps[i] <= left) cells.push(cellOf(xs.first + i, ys.first + j, zs.first + k))
    }
  }
  return cells.length
}
