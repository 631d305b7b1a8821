// What is left of a layer that is too fine to show: the statistics of its relief.

import type { HypertextureLayer } from './model.js'
import type { ShapeRows, ShapeSheet } from './shapeFunction.js'
import { likelihoodOf, SHAPE_SHEET_WIDTH } from './shapeFunction.js'

/** The noise's mean absolute derivative along one axis, and the mean length of its gradient within a plane. */
const [AXIS_SLOPE, PLANE_SLOPE] = [0.83, 1.3]
const STRIDE = 3

export interface Relief {
  /** The least and the mean share of its amplitude that it carves. */
  readonly leastShare: number
  readonly meanShare: number
  /** Its mean absolute slope along any one direction. */
  readonly slope: number
  /** The length of its mean normal, seen from above. */
  readonly flatness: number
}

/** `rows` are those of the layer's curve in the sheet. */
export function reliefOf({ amplitude, frequency }: HypertextureLayer, rows: ShapeRows, { texels }: ShapeSheet): Relief {
  let [slope, flatness, total] = [0, 0, 0]
  for (let x = 0; x < SHAPE_SHEET_WIDTH; x += STRIDE) {
    const likelihood = likelihoodOf(x / (SHAPE_SHEET_WIDTH - 1))
    const steepness = 0.5 * amplitude * frequency * Math.abs(texels[4 * (rows.first * SHAPE_SHEET_WIDTH + x) + 1])
    slope += likelihood * AXIS_SLOPE * steepness
    flatness += likelihood / Math.sqrt(1 + (PLANE_SLOPE * steepness) ** 2)
    total += likelihood
  }
  return { leastShare: rows.least, meanShare: rows.mean, slope: slope / total, flatness: flatness / total }
}
