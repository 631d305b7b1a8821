import { BlockGrid } from './sparse/blockGrid.js'
import type { Channel } from './sparse/channels.js'
import type { VoxelArray } from './volume.js'

export const HISTOGRAM_BINS = 256

/** What a volume's values are like. A model stores them as shares of `range`. */
export interface Survey {
  /** The data values that shares 0 and 1 stand for. */
  readonly range: readonly [low: number, high: number]
  /** The lowest and highest value but for outliers. Where voxels have no data, the range starts lower, and they are at 0. */
  readonly least: number
  readonly peak: number
  /** The lowest of any outliers below the least value, unless some voxels have no data. They are all at 0. */
  readonly pit?: number
  /** The highest of any outliers above the peak. The range then ends a little higher, and they are all at 1. */
  readonly spike?: number
  /** 1 for data of at most 256 evenly spaced values; otherwise 2. */
  readonly bytesPerVoxel: number
  /** Voxels in even bins over the range. */
  readonly histogram: readonly number[]
}

/** Values, and the voxels that each stands for. */
interface Samples {
  readonly values: VoxelArray
  readonly weight: number
}

/** Outliers lie this many times farther from the rest than that is wide. */
const OUTLIER_GAP = 16
/** They are at most this share of the voxels; or less than half, if they are one value that marks missing data. */
const OUTLIER_SHARE = 0.001
/** The share of the range that is set aside at an end, for outliers or for voxels with no data. */
const MARGIN = 1 / 32
const MOST_TRIMS = 4

/** The frames of a series are surveyed together, so that one transfer function fits them all. */
export function survey(frames: readonly Channel[]): Survey {
  const samples = frames.flatMap(samplesOf)
  const all = extentOf(samples, -Number.MAX_VALUE, Number.MAX_VALUE)
  let found = surveyWithin(samples, all, all)
  for (let trims = 0; trims < MOST_TRIMS && found.bytesPerVoxel > 1; trims++) {
    const rest = withoutOutliers(samples, found)
    if (!rest) break
    found = surveyWithin(samples, rest, all)
  }
  return found
}

export function peakOf(channel: Channel): number {
  return boundsOf(channel)[1]
}

/** Only the survey of something that has one. */
export function surveyIn({ range, least, peak, pit, spike, bytesPerVoxel, histogram }: Survey): Survey {
  return {
    range,
    least,
    peak,
    ...(pit !== undefined && { pit }),
    ...(spike !== undefined && { spike }),
    bytesPerVoxel,
    histogram,
  }
}

/** A series' survey for one more of its frames, which may exceed it. This takes one pass, where a survey takes several. */
export function widened(series: Survey, frame: Channel): Survey {
  const [least, peak] = boundsOf(frame)
  const [low, high] = series.range
  const range = [
    low < series.least ? low : Math.min(low, least),
    series.spike === undefined ? Math.max(high, peak) : high,
  ] as const
  const isBytes =
    !(frame instanceof BlockGrid) && frame.BYTES_PER_ELEMENT === 1 && range[0] === low && range[1] === high
  return { ...surveyIn(series), range, bytesPerVoxel: isBytes ? series.bytesPerVoxel : 2 }
}

/** The least and the greatest finite value, and 0. */
function boundsOf(channel: Channel): [number, number] {
  let least = 0
  let peak = 0
  for (const { values } of samplesOf(channel)) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i]
      if (value > peak && value < Number.POSITIVE_INFINITY) peak = value
      else if (value < least && value > Number.NEGATIVE_INFINITY) least = value
    }
  }
  return [least, peak]
}

function samplesOf(channel: Channel): Samples[] {
  return channel instanceof BlockGrid ? channel.samples() : [{ values: channel, weight: 1 }]
}

interface Extent {
  readonly least: number
  readonly second: number
  readonly peak: number
  readonly hasOthers: boolean
}

/** Of the values between two bounds. */
function extentOf(samples: readonly Samples[], from: number, to: number): Extent {
  let [least, second, peak] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
  let hasOthers = false
  for (const { values } of samples) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i]
      if (!(value >= from && value <= to)) hasOthers = true
      else {
        if (value < second && value !== least) second = Math.max(value, least)
        if (value < least) least = value
        if (value > peak) peak = value
      }
    }
  }
  return least > peak ? { least: 0, second, peak: 0, hasOthers } : { least, second, peak, hasOthers }
}

function surveyWithin(samples: readonly Samples[], { least, second, peak, hasOthers }: Extent, all: Extent): Survey {
  const spread = peak - least || Math.abs(peak) || 1
  const low = all.hasOthers || all.least < least ? least - MARGIN * spread : least
  const hasSpikes = all.peak > peak
  const stair = hasOthers
    ? undefined
    : [Math.min(second - least, spread), 1].find((step) => isOnStairs(samples, least, spread, step))
  // Such values fall on whole bytes, spread as widely as they can be.
  const span = stair
    ? (255 * stair) / Math.floor((255.001 * stair) / spread)
    : least + spread * (hasSpikes ? 1 + MARGIN : 1) - low

  const histogram = new Float64Array(HISTOGRAM_BINS)
  const scale = (HISTOGRAM_BINS - 1) / span
  for (const { values, weight } of samples) {
    for (let i = 0; i < values.length; i++)
      if (values[i] >= least && values[i] <= peak) histogram[((values[i] - low) * scale + 0.5) | 0] += weight
  }
  return {
    range: [low, low + span],
    least,
    peak,
    ...(all.least < least && !all.hasOthers && { pit: all.least }),
    ...(hasSpikes && { spike: all.peak }),
    bytesPerVoxel: stair ? 1 : 2,
    histogram: [...histogram],
  }
}

/** The extent of the most values that lie close together, if they vary and the others are outliers. */
function withoutOutliers(
  samples: readonly Samples[],
  { histogram, range: [low, high], least, peak }: Survey,
): Extent | undefined {
  const isFilled = (from: number, to: number): boolean =>
    histogram.slice(Math.max(from, 0), Math.max(to, 0)).some(Boolean)
  let first = histogram.indexOf(Math.max(...histogram))
  let last = first
  for (let width = 0; width !== last - first + 1; ) {
    width = last - first + 1
    const reach = OUTLIER_GAP * Math.max(width - 1, 1)
    if (isFilled(first - reach, first)) first = histogram.findLastIndex((count, bin) => count > 0 && bin < first)
    if (isFilled(last + 1, last + 1 + reach)) last = histogram.findIndex((count, bin) => count > 0 && bin > last)
  }
  const counts = [[0, first], [last + 1], [0]].map((bins) =>
    histogram.slice(...bins).reduce((sum, count) => sum + count, 0),
  )
  if (counts[0] + counts[1] === 0) return undefined

  const [from, to] = [first - 1, last + 1].map((bin) => low + ((high - low) * bin) / (HISTOGRAM_BINS - 1))
  const rest = extentOf(samples, from, to)
  const areOutliers = [extentOf(samples, least, from), extentOf(samples, to, peak)].every(
    (side, i) => counts[i] <= (side.least === side.peak ? 0.5 : OUTLIER_SHARE) * counts[2],
  )
  return areOutliers && rest.peak > rest.least ? rest : undefined
}

/** Whether the values are at most 256 even steps, as those of a scaled file of bytes are. */
function isOnStairs(samples: readonly Samples[], least: number, spread: number, step: number): boolean {
  if (spread > 255.001 * step) return false
  const valueOnStep = new Float64Array(257).fill(Number.NaN)
  for (const { values } of samples) {
    if (values.BYTES_PER_ELEMENT === 1 && step === 1) continue
    for (let i = 0; i < values.length; i++) {
      const steps = (values[i] - least) / step
      const nearest = Math.round(steps)
      if (valueOnStep[nearest] === values[i]) continue
      // Two values on one step are detail, however close they are beside an outlier.
      if (Math.abs(steps - nearest) > 1e-3 || !Number.isNaN(valueOnStep[nearest])) return false
      valueOnStep[nearest] = values[i]
    }
  }
  return true
}
