import type { Image } from '../image.js'
import { landmarksOf } from '../volume/defaults.js'
import { survey } from '../volume/survey.js'

/** Pixels that belong to one particle, as indices into its image. */
export type Patch = number[]

/**
 * Particles lie apart on a ground where this share of the pixels is `FAR` times as far from the commonest colour as
 * the median pixel is. Gaussian noise has less than that, and so have packed particles.
 */
const [SPARSE, FAR] = [0.001, 5]

/** The pixels that stand out: those far from the commonest colour, or where particles are packed, the bright ones. */
export function findForeground({ width, height, data }: Image): Uint8Array {
  const count = width * height
  const medians = [0, 1, 2].map((k) => Uint8Array.from({ length: count }, (_, i) => data[4 * i + k]).sort()[count >> 1])
  const softened = (levelOf: (at: number) => number): Float32Array => {
    const sharp = Float32Array.from({ length: count }, (_, i) => levelOf(4 * i))
    return sharp.map(
      (own, i) => [1, -1, width, -width].reduce((sum, step) => sum + (sharp[i + step] ?? own), 2 * own) / 6,
    )
  }
  const above = (levels: Float32Array, divide: number): Uint8Array =>
    Uint8Array.from(levels, (level) => Number(level > divide))
  const gaps = softened((at) => Math.hypot(data[at] - medians[0], data[at + 1] - medians[1], data[at + 2] - medians[2]))
  const usual = Math.max(gaps.toSorted()[count >> 1], 1)
  if (shareOf(above(gaps, FAR * usual)) > SPARSE) {
    const far = gaps.filter((gap) => gap > FAR * usual).sort()
    return above(gaps, Math.max(2.4 * usual, 0.4 * far[far.length >> 1]))
  }
  const brightness = softened((at) => (data[at] + data[at + 1] + data[at + 2]) / 3)
  return above(brightness, landmarksOf(survey([brightness])).divide)
}

export function shareOf(mask: Uint8Array): number {
  return mask.reduce((sum, bit) => sum + bit, 0) / mask.length
}

/** Parts a mask at its narrow necks: a watershed of the distance to its border. */
export function splitIntoPatches(mask: Uint8Array, width: number): Patch[] {
  const depths = Float32Array.from(mask, (bit) => bit * 1e6)
  for (const way of [1, -1]) {
    for (let i = way > 0 ? 0 : mask.length - 1; i >= 0 && i < mask.length; i += way) {
      const from = (step: number): number => depths[i - way * step] ?? 0
      if (mask[i])
        depths[i] = Math.min(
          depths[i],
          from(1) + 1,
          from(width) + 1,
          from(width - 1) + Math.SQRT2,
          from(width + 1) + Math.SQRT2,
        )
    }
  }
  // Each pixel leads to its patch's deepest one.
  const leaders = new Int32Array(mask.length).fill(-1)
  function leaderOf(pixel: number): number {
    let at = pixel
    while (leaders[at] !== at) at = leaders[at] = leaders[leaders[at]]
    return at
  }
  const order = Uint32Array.from(mask.keys())
    .filter((i) => mask[i])
    .sort((a, b) => depths[b] - depths[a])
  for (const pixel of order) {
    const met = [1, -1, width, -width]
      .filter((step) => leaders[pixel + step] >= 0)
      .map((step) => leaderOf(pixel + step))
      .sort((a, b) => depths[b] - depths[a])
    leaders[pixel] = met[0] ?? pixel
    for (const other of met) if (depths[pixel] > 0.75 * depths[other] - 0.3) leaders[other] = met[0]
  }
  const patches = new Map<number, Patch>()
  for (const pixel of order) {
    const patch = patches.get(leaderOf(pixel)) ?? []
    patch.push(pixel)
    patches.set(leaderOf(pixel), patch)
  }
  return [...patches.values()]
}
