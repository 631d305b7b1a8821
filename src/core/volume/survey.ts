import type { VoxelArray } from './volume.js'

export const HISTOGRAM_BINS = 256

/** What a volume's values are like. A model stores them as shares of `range`. */
export interface Survey {
  /** The data values that shares 0 and 1 stand for. */
  readonly range: readonly [low: number, high: number]
  /** The lowest and highest value in the data. Where some voxels are NaN, the range starts lower, and they are at 0. */
  readonly least: number
  readonly peak: number
  /** 1 for data of at most 256 evenly spaced values; otherwise 2. */
  readonly bytesPerVoxel: number
  /** Voxels in even bins over the range. */
  readonly histogram: readonly number[]
}

/** The frames of a series are surveyed together, so that one transfer function fits them all. */
export function survey(frames: readonly VoxelArray[]): Survey {
  let [least, peak] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
  let second = Number.POSITIVE_INFINITY
  let hasGaps = false
  for (const data of frames) {
    for (let i = 0; i < data.length; i++) {
      const value = data[i]
      if (!Number.isFinite(value)) hasGaps = true
      else {
        if (value < second && value !== least) second = Math.max(value, least)
        if (value < least) least = value
        if (value > peak) peak = value
      }
    }
  }
  if (least > peak) [least, peak] = [0, 0]
  const spread = peak - least || Math.abs(peak) || 1
  const low = hasGaps ? least - spread / 32 : least
  const stair = hasGaps
    ? undefined
    : [Math.min(second - least, spread), 1].find((step) => isOnStairs(frames, least, spread, step))
  // Such values fall on whole bytes, spread as widely as they can be.
  const span = stair ? (255 * stair) / Math.floor((255.001 * stair) / spread) : least + spread - low

  const histogram = new Uint32Array(HISTOGRAM_BINS)
  const scale = (HISTOGRAM_BINS - 1) / span
  for (const data of frames) {
    for (let i = 0; i < data.length; i++) if (Number.isFinite(data[i])) histogram[((data[i] - low) * scale + 0.5) | 0]++
  }
  return { range: [low, low + span], least, peak, bytesPerVoxel: stair ? 1 : 2, histogram: [...histogram] }
}

/** Whether the values are at most 256 even steps, as those of a scaled file of bytes are. */
function isOnStairs(frames: readonly VoxelArray[], least: number, spread: number, step: number): boolean {
  if (spread > 255.001 * step) return false
  for (const data of frames) {
    if (data.BYTES_PER_ELEMENT === 1 && step === 1) continue
    for (let i = 0; i < data.length; i++) {
      const steps = (data[i] - least) / step
      if (Math.abs(steps - Math.round(steps)) > 1e-3) return false
    }
  }
  return true
}
