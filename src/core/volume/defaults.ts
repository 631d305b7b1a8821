import { noise } from '../noise.js'
import { clamp, mix } from '../scalar.js'
import type { Color } from '../schema.js'
import type { TransferStop } from '../transfer.js'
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

/** Voxels above the divide are strays if they are at most this share of all but the background. */
const STRAY_SHARE = 0.001

export function landmarksOf(values: Survey): Landmarks {
  const {
    histogram,
    range: [low, high],
  } = values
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
  if (above > 0 && above <= STRAY_SHARE * (sum((count) => count, 0, HISTOGRAM_BINS) - Math.max(...histogram)))
    return landmarksOf({ ...values, histogram: histogram.map((count, bin) => (bin > split ? 0 : count)) })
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

/** What a volume's transfer function is chosen by. */
export type Contents = Survey & Pick<Volume, 'kind'> & { readonly heatPeak?: number }

/** The extinction of fog at its highest value but for outliers. */
const FOG_EXTINCTION = 80
/** Fog that fills less than this share of its box is denser, so that it still shows. */
const THIN_FILL = 0.001

/** For data of no known kind: clear in the background, a blue haze up to the divide, then from amber to white. */
export function defaultTransfer(values: Contents): TransferStop[] {
  if (values.kind === 'levelSet') return [{ value: 0, color: [0.8, 0.77, 0.72], extinction: 1000 }]
  if (values.kind === 'labels') return labelTransfer(values)
  if (values.kind === 'fog' && values.peak > 0) return fogTransfer(values)
  if (values.peak === values.least)
    return [{ value: values.peak, color: [0.9, 0.9, 0.9], extinction: values.peak === 0 ? 0 : 4 }]
  const { background, divide, top, filled } = landmarksOf(values)
  // The less there is, the denser it is.
  const dense = clamp(22 / Math.sqrt(filled), 40, 400)
  return [
    { value: mix(background, divide, 0.3), color: [0.25, 0.45, 0.85], extinction: 0 },
    { value: mix(background, divide, 0.7), color: [0.45, 0.65, 0.92], extinction: 0.08 * dense },
    { value: mix(divide, top, 0.15), color: [0.98, 0.62, 0.34], extinction: 0.5 * dense },
    { value: top, color: [1, 0.96, 0.86], extinction: 2.5 * dense },
  ]
}

/** Extinction in proportion to the value, as in smoke. It is grey, or sooty where it burns. */
function fogTransfer(values: Contents): TransferStop[] {
  const [clear, { top, filled }] = [Math.max(values.least, 0), landmarksOf(values)]
  const from = values.least < values.peak && clear < 0.1 * top ? clear : 0
  const dense = FOG_EXTINCTION * Math.cbrt(Math.max(THIN_FILL / (filled || 1), 1))
  const stopAt = (value: number): TransferStop => ({
    value,
    color: values.heatPeak ? [0.24, 0.23, 0.22] : [0.72, 0.72, 0.74],
    extinction: (dense * (value - from)) / (Math.max(top, clear) - from),
  })
  return [stopAt(from), stopAt(values.peak)]
}

/** A hue for each label, a golden angle from the last. Label 0 is clear. */
function labelTransfer({ histogram, range: [low, high] }: Survey): TransferStop[] {
  const labels = histogram.flatMap((count, bin) =>
    count > 0 ? [Math.round(mix(low, high, bin / (HISTOGRAM_BINS - 1)))] : [],
  )
  return labels.map((value) => ({
    value,
    color: [0, 1, 2].map((part) => 0.62 + 0.33 * Math.cos(2.39996 * (value - 1) - (2 * Math.PI * part) / 3)) as Color,
    extinction: value === 0 ? 0 : 300,
  }))
}
