import { noise } from '../noise.js'
import { clamp, mix } from '../scalar.js'
import type { Color } from '../schema.js'
import type { TransferStop } from '../transfer.js'
import { compileTransfer } from '../transfer.js'
import { HISTOGRAM_BINS, type Survey } from './survey.js'
import type { Volume } from './volume.js'

/** A puff of smoke, for a `VolumeSplat` that has no volume yet. */
export function createPuff(): Volume {
  const side = 32
  const coordinate = (i: number): number => (Math.floor(i) % side) / (side - 1) - 0.5
  const data = new Uint8ClampedArray(side ** 3).map((_, i) => {
    const [x, y, z] = [coordinate(i), coordinate(i / side), coordinate(i / side ** 2)]
    return 640 * (0.4 - Math.hypot(x, y, z) + 0.1 * noise(3 * x, 3 * y, 3 * z))
  })
  return { dims: [side, side, side], spacing: [1, 1, 1], data }
}

/** The landmarks of a histogram, as data values. */
export interface Landmarks {
  /** The commonest value below the divide: air, or a scanner's noise. */
  readonly background: number
  /** What best parts the data in two (Nobuyuki Otsu, 1979). */
  readonly divide: number
  /** The highest value but for outliers. */
  readonly top: number
  /** The share of the voxels that lie above the divide. */
  readonly filled: number
}

export function landmarksOf({ histogram, range: [low, high] }: Survey): Landmarks {
  const sum = (of: (count: number, bin: number) => number, from: number, to: number): number =>
    histogram.slice(from, to).reduce((total, count, i) => total + of(count, from + i), 0)
  const separations = histogram.map((_, split) => {
    const [below, above] = [sum((count) => count, 0, split + 1), sum((count) => count, split + 1, HISTOGRAM_BINS)]
    const gap =
      sum((count, bin) => count * bin, split + 1, HISTOGRAM_BINS) / above -
      sum((count, bin) => count * bin, 0, split + 1) / below
    return below * above * gap * gap || 0
  })
  const best = Math.max(...separations)
  const split = Math.floor((separations.indexOf(best) + separations.lastIndexOf(best)) / 2)
  const above = sum((count) => count, split + 1, HISTOGRAM_BINS)
  const top = histogram.findIndex(
    (_, bin) => bin > split && sum((count) => count, bin + 1, HISTOGRAM_BINS) <= 0.01 * above,
  )
  const valueOfBin = (bin: number): number => mix(low, high, bin / (HISTOGRAM_BINS - 1))
  return {
    background: valueOfBin(histogram.indexOf(Math.max(...histogram.slice(0, split + 1)))),
    divide: valueOfBin(split + 0.5),
    top: valueOfBin(top),
    filled: above / sum((count) => count, 0, HISTOGRAM_BINS),
  }
}

/** Clear in the background, a blue haze up to the divide, then from amber to white: denser, the less there is. */
export function defaultTransfer(values: Survey): TransferStop[] {
  if (values.peak === values.least)
    return [{ value: values.peak, color: [0.9, 0.9, 0.9], extinction: values.peak === 0 ? 0 : 4 }]
  const { background, divide, top, filled } = landmarksOf(values)
  const dense = clamp(22 / Math.sqrt(filled), 40, 400)
  return [
    { value: mix(background, divide, 0.3), color: [0.25, 0.45, 0.85], extinction: 0 },
    { value: mix(background, divide, 0.7), color: [0.45, 0.65, 0.92], extinction: 0.08 * dense },
    { value: mix(divide, top, 0.15), color: [0.98, 0.62, 0.34], extinction: 0.5 * dense },
    { value: top, color: [1, 0.96, 0.86], extinction: 2.5 * dense },
  ]
}

/** NaN voxels are stored below the data's least value. This makes a transfer function clear there. */
export function withClearGaps(
  stops: readonly TransferStop[],
  { range: [low], least }: Survey,
): readonly TransferStop[] {
  if (low >= least) return stops
  const [red, green, blue, extinction, emission] = compileTransfer(stops)(least)
  const color: Color = [red, green, blue]
  const edge = [0.4, 0.6].map((share, i) => ({
    value: mix(low, least, share),
    color,
    extinction: i * extinction,
    emission,
  }))
  return [...edge, { value: least, color, extinction, emission }, ...stops.filter(({ value }) => value > least)]
}

/** The values that a transfer table should span. One that is clear outside a narrow band gets all its entries there. */
export function windowOf(stops: readonly TransferStop[], { range: [low, high] }: Survey): [number, number] {
  const values = stops.map(({ value }) => value)
  const [from, to] = [Math.max(Math.min(...values), low), Math.min(Math.max(...values), high)]
  const margin = (to - from) / 2
  return from < to && to - from < (high - low) / 16
    ? [Math.max(from - margin, low), Math.min(to + margin, high)]
    : [low, high]
}
