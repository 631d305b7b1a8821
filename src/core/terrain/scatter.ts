import { cellKey, scramble } from '../noise.js'
import type { Vec3 } from '../schema.js'
import { choice, FieldError, number, record, seed, vector } from '../schema.js'
import { add, dot, normalized, scaled } from '../vector.js'
import type { Box, DensityField } from './density/field.js'
import { outwardAt } from './raycast.js'

const scatterFields = {
  min: vector(),
  max: vector(),
  spacing: number(undefined, { above: 0 }),
  on: choice(['floor', 'wall', 'ceiling', 'any'], 'floor'),
  seed: seed(),
}

export interface ScatterOptions<P = Vec3> {
  min: P
  max: P
  /** About the distance from one point to the next. */
  spacing: number
  on?: 'floor' | 'wall' | 'ceiling' | 'any'
  seed?: number
}

export interface Spot<P = Vec3> {
  readonly point: P
  readonly normal: P
  /** A seeded random number in 0–1, such as for choosing or rotating a prop. */
  readonly random: number
}

const MAX_CELLS = 2 ** 22
/** Rock is floor where its normal's y is above this, and ceiling where it is below minus this. */
const FLOOR_COSINE = Math.cos(0.9)

export function sideOf(normal: Vec3): 'floor' | 'wall' | 'ceiling' {
  return normal[1] > FLOOR_COSINE ? 'floor' : normal[1] < -FLOOR_COSINE ? 'ceiling' : 'wall'
}

/**
 * Each cell of a fixed grid has one seeded point, which Newton's method projects onto the surface. A point is therefore
 * the same whatever box is asked for.
 */
export function scatterOn(field: DensityField, options: ScatterOptions, voxelSize: number): Spot[] {
  const { min, max, spacing, on, seed: seedNumber } = record(scatterFields).parse(options, 'options')
  const cells = min.map((start, axis) => [Math.floor(start / spacing), Math.floor(max[axis] / spacing) + 1] as const)
  if (cells.some(([first, end]) => end <= first)) throw new FieldError('options.max', 'must not be below min')
  if (cells.reduce((product, [first, end]) => product * (end - first), 1) > MAX_CELLS)
    throw new FieldError('options.spacing', `is too small for so large a box: it makes more than ${MAX_CELLS} cells`)

  function search(box: Box): Spot[] {
    const sides = box.map(([first, end]) => end - first)
    const axis = sides.indexOf(Math.max(...sides))
    if (sides[axis] === 1) return spotIn(field, box.map(([first]) => first) as Vec3, spacing, seedNumber, voxelSize / 8)
    const [least, most] =
      sides[axis] > 3 ? field.range(box.map(([first, end]) => [first * spacing, end * spacing])) : [0, 1]
    if (least > 0 || most <= 0) return []
    const middle = box[axis][0] + (sides[axis] >> 1)
    return [...search(box.with(axis, [box[axis][0], middle])), ...search(box.with(axis, [middle, box[axis][1]]))]
  }

  return search(cells).filter(
    ({ point, normal }) =>
      point.every((part, axis) => part >= min[axis] && part < max[axis]) && (on === 'any' || on === sideOf(normal)),
  )
}

function spotIn(field: DensityField, cell: Vec3, spacing: number, seedNumber: number, reach: number): Spot[] {
  const hash = scramble(scramble(cellKey(...cell, seedNumber)))
  const [random, ...shares] = [0, 8, 16, 24].map((shift) => (((hash >>> shift) & 255) + 0.5) / 256)
  let point = scaled(add(cell, shares as Vec3), spacing)
  for (let round = 0; round < 8; round++) {
    const value = field.at(...point)
    if (Math.abs(value) > 3 * spacing) break
    const downhill = scaled(outwardAt(field, point, reach), 0.5 / reach)
    if (Math.abs(value) < 0.01 * reach)
      return point.every((part, axis) => Math.floor(part / spacing) === cell[axis])
        ? [{ point, normal: normalized(downhill), random }]
        : []
    point = add(point, downhill, value / Math.max(dot(downhill, downhill), 1e-9))
  }
  return []
}
