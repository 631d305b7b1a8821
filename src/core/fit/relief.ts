// Fits a sum of shaped noises to a height map. Guillaume Gilet's thesis (2009, section 7.6) poses the problem.

import { noise, octaveSeed, scramble } from '../noise.js'
import { clamp } from '../scalar.js'

/** The noise values at which each layer's curve has a point. They span all but the rarest values. */
export const KNOTS = /* @__PURE__ */ Array.from({ length: 41 }, (_, i) => 0.14 + 0.018 * i)
const POINTS = 8192
const [ROUNDS, RATE] = [320, 0.12]
/** What a relative error of contrast weighs, beside an error of height as a share of the range. */
const CONTRAST_WEIGHT = 0.004
/** A slight cost on the layers' whole depth, which the ray marcher must cross. */
const DEPTH_COST = 1e-4

/** An example's depths, from 0 at its top to 1 at its bottom. */
export interface ReliefTarget {
  /** A sample of them, in ascending order. */
  readonly sorted: Float32Array
  /** Lags in pixels, the mean squared difference at each, and how much that counts. */
  readonly contrasts: readonly { lag: number; square: number; weight: number }[]
}

/** A noise, at a frequency per pixel, and the depth that it carves at each of `KNOTS`. */
export interface ReliefLayer {
  readonly frequency: number
  readonly depths: Float64Array
}

/** The place among `KNOTS` of a noise, at fixed scattered points that are each moved by `lag` in some direction. */
function placesOf(frequency: number, layer: number, lag: number): Float32Array {
  return Float32Array.from({ length: POINTS }, (_, i) => {
    const [x, y, z, turn] = [0, 1, 2, 3].map((axis) => scramble(scramble(4 * i + axis + 1)) / 2 ** 31)
    const [across, along] = [Math.cos(Math.PI * turn), Math.sin(Math.PI * turn)].map((part) => part * lag * frequency)
    const value = noise(300 * x + across, 300 * y, 300 * z + along, octaveSeed(0, layer))
    return clamp(((1 + value) / 2 - KNOTS[0]) / (KNOTS[1] - KNOTS[0]), 0, KNOTS.length - 1.0001)
  })
}

/** The matrix M for which a curve c gives a mean squared difference of cᵀMc between two sets of places. */
function contrastMatrixOf(from: Float32Array, to: Float32Array): Float64Array {
  const matrix = new Float64Array(KNOTS.length ** 2)
  for (let i = 0; i < POINTS; i++) {
    const knots = [from[i] | 0, (from[i] | 0) + 1, to[i] | 0, (to[i] | 0) + 1]
    const weights = [1 - (from[i] % 1), from[i] % 1, (to[i] % 1) - 1, -(to[i] % 1)]
    for (let a = 0; a < 4; a++)
      for (let b = 0; b < 4; b++) matrix[knots[a] * KNOTS.length + knots[b]] += (weights[a] * weights[b]) / POINTS
  }
  return matrix
}

/**
 * The sum is linear in the curves' points, and its contrast is quadratic in them. Adam (Kingma and Ba, 2015) descends on
 * the logarithms of each curve's rises, which keeps it monotonic.
 */
export function fitRelief(
  target: ReliefTarget,
  frequencies: readonly number[],
  onProgress: (share: number) => void,
): ReliefLayer[] {
  const layers = frequencies.map((frequency, i) => {
    const places = placesOf(frequency, i, 0)
    const matrices = target.contrasts.map(({ lag }) => contrastMatrixOf(places, placesOf(frequency, i, lag)))
    const [logs, mean, square, depths, gradient] = [0, 1, 2, 3, 4].map(() => new Float64Array(KNOTS.length))
    // Unequal starts let one layer take over the shape of the histogram.
    return { frequency, places, matrices, logs: logs.fill(-5.3 + 0.1 * (i % 3)), mean, square, depths, gradient }
  })
  for (let round = 1; round <= ROUNDS; round++) {
    for (const { logs, depths, gradient } of layers) {
      for (let k = 1; k < KNOTS.length; k++) depths[k] = depths[k - 1] + Math.exp(logs[k])
      gradient.fill(0)[KNOTS.length - 1] = DEPTH_COST
    }
    if (round === ROUNDS) break
    addHistogramGradient(layers, target)
    addContrastGradient(layers, target)
    for (const { logs, mean, square, gradient } of layers) {
      for (let k = KNOTS.length - 1, above = 0; k > 0; k--) {
        above += gradient[k]
        const slope = above * Math.exp(logs[k])
        mean[k] += 0.15 * (slope - mean[k])
        square[k] += 0.1 * (slope ** 2 - square[k])
        const step = mean[k] / (1 - 0.85 ** round) / (Math.sqrt(square[k] / (1 - 0.9 ** round)) + 1e-12)
        // No rise needs to be more than the whole range.
        logs[k] = Math.min(logs[k] - RATE * Math.min(1, 3 * (1 - round / ROUNDS)) * clamp(step, -1, 1), 0)
      }
    }
    if (round % 20 === 0) onProgress(round / ROUNDS)
  }
  return layers.map(({ frequency, depths }) => ({ frequency, depths }))
}

interface Fitting {
  readonly places: Float32Array
  readonly matrices: readonly Float64Array[]
  readonly depths: Float64Array
  readonly gradient: Float64Array
}

/** Of the mean squared gap between the sorted sums and the target's, less their means. */
function addHistogramGradient(layers: readonly Fitting[], { sorted }: ReliefTarget): void {
  const sums = new Float64Array(POINTS)
  for (const { places, depths } of layers) {
    for (let i = 0; i < POINTS; i++) {
      const knot = places[i] | 0
      sums[i] += depths[knot] + (depths[knot + 1] - depths[knot]) * (places[i] - knot)
    }
  }
  // A point's index rides in the low digits of its key, so that a native sort ranks the points.
  const keys = sums.map((sum, i) => Math.round(sum * 2 ** 20) * POINTS + i).sort()
  const gaps = new Float64Array(POINTS)
  for (let rank = 0; rank < POINTS; rank++) {
    const i = keys[rank] % POINTS
    gaps[i] = sums[i] - sorted[Math.floor(((rank + 0.5) * sorted.length) / POINTS)]
  }
  const offset = gaps.reduce((sum, gap) => sum + gap) / POINTS
  for (const { places, gradient } of layers) {
    for (let i = 0; i < POINTS; i++) {
      const [knot, slope] = [places[i] | 0, (2 * (gaps[i] - offset)) / POINTS]
      gradient[knot] += slope * (knot + 1 - places[i])
      gradient[knot + 1] += slope * (places[i] - knot)
    }
  }
}

/** Of the squared logarithm of the ratio of contrasts. The noises are independent, so their squares add. */
function addContrastGradient(layers: readonly Fitting[], { contrasts }: ReliefTarget): void {
  for (const [at, { square, weight }] of contrasts.entries()) {
    const products = layers.map(({ matrices, depths }) =>
      depths.map((_, row) => depths.reduce((sum, depth, k) => sum + depth * matrices[at][row * KNOTS.length + k], 0)),
    )
    const own = layers.reduce(
      (sum, { depths }, i) => depths.reduce((rest, depth, k) => rest + depth * products[i][k], sum),
      1e-9,
    )
    const factor = (CONTRAST_WEIGHT * weight * Math.log(own / (square + 1e-9))) / own
    for (const [i, { gradient }] of layers.entries())
      for (let k = 0; k < KNOTS.length; k++) gradient[k] += factor * products[i][k]
  }
}
