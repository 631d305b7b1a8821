import type { Image } from '../image.js'
import { landmarksOf } from '../volume/defaults.js'
import { survey } from '../volume/survey.js'

/** Pixels that belong to one particle, as indices into its image. */
export type Patch = number[]

/**
 * Particles count as sparse if more than `SPARSE` of the pixels are over `FAR` times the median distance from the
 * median colour. Gaussian noise has fewer such outliers, and so do packed particles.
 */
const [SPARSE, FAR] = [0.001, 5]

/**
 * A mask of the particles: the pixels far from the median colour, or, where particles are packed, those brighter than
 * Otsu's threshold.
 */
export function findForeground({ width, height, data }: Image): Uint8Array {
  const count = width * height
  const medians = [0, 1, 2].map((k) => Uint8Array.from({ length: count }, (_, i) => data[4 * i + k]).sort()[count >> 1])
  const blurred = (levelOf: (at: number) => number): Float32Array => {
    const sharp = Float32Array.from({ length: count }, (_, i) => levelOf(4 * i))
    return sharp.map(
      (own, i) => [1, -1, width, -width].reduce((sum, step) => sum + (sharp[i + step] ?? own), 2 * own) / 6,
    )
  }
  const thresholded = (levels: Float32Array, divide: number): Uint8Array =>
    Uint8Array.from(levels, (level) => Number(level > divide))
  const gaps = blurred((at) => Math.hypot(data[at] - medians[0], data[at + 1] - medians[1], data[at + 2] - medians[2]))
  const medianGap = Math.max(gaps.toSorted()[count >> 1], 1)
  if (shareOf(thresholded(gaps, FAR * medianGap)) > SPARSE) {
    const far = gaps.filter((gap) => gap > FAR * medianGap).sort()
    return thresholded(gaps, Math.max(2.4 * medianGap, 0.4 * far[far.length >> 1]))
  }
  const brightness = blurred((at) => (data[at] + data[at + 1] + data[at + 2]) / 3)
  return thresholded(brightness, landmarksOf(survey([brightness])).divide)
}

export function shareOf(mask: Uint8Array): number {
  return mask.reduce((sum, bit) => sum + bit, 0) / mask.length
}

/** Splits a mask at its narrow necks, by a watershed of its chamfer distance transform. */
export function splitIntoPatches(mask: Uint8Array, width: number): Patch[] {
  const depths = Float32Array.from(mask, (bit) => bit * 1e6)
  for (const direction of [1, -1]) {
    for (let i = direction > 0 ? 0 : mask.length - 1; i >= 0 && i < mask.length; i += direction) {
      const from = (step: number): number => depths[i - direction * step] ?? 0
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
  // A union-find forest, in which each patch's root is its pixel farthest from the border.
  const parents = new Int32Array(mask.length).fill(-1)
  function findRoot(pixel: number): number {
    let at = pixel
    while (parents[at] !== at) at = parents[at] = parents[parents[at]]
    return at
  }
  const order = Uint32Array.from(mask.keys())
    .filter((i) => mask[i])
    .sort((a, b) => depths[b] - depths[a])
  for (const pixel of order) {
    const neighbourRoots = [1, -1, width, -width]
      .filter((step) => parents[pixel + step] >= 0)
      .map((step) => findRoot(pixel + step))
      .sort((a, b) => depths[b] - depths[a])
    parents[pixel] = neighbourRoots[0] ?? pixel
    for (const other of neighbourRoots)
      if (depths[pixel] > 0.75 * depths[other] - 0.3) parents[other] = neighbourRoots[0]
  }
  const patches = new Map<number, Patch>()
  for (const pixel of order) {
    const patch = patches.get(findRoot(pixel)) ?? []
    patch.push(pixel)
    patches.set(findRoot(pixel), patch)
  }
  return [...patches.values()]
}
