import type { Image } from '../image.js'
import { scramble } from '../noise.js'
import { clamp } from '../scalar.js'
import type { Color, Vec3 } from '../schema.js'
import { add, dot, normalized, scaled } from '../vector.js'

/** One number per pixel, from the top left. NaN marks a pixel that is masked out. */
export interface Plane {
  readonly width: number
  readonly height: number
  readonly values: Float32Array
}

/**
 * An example image as three decorrelated channels of variance 1, with the mapping from those channels back to colour.
 */
export interface Channels {
  readonly planes: readonly Plane[]
  /** Indices of a sample of the unmasked pixels, in ascending order of the first channel. */
  readonly ranked: Uint32Array
  /** The mean colour of the pixels within `reach` of the quantile `share` of `ranked`. */
  colorAt(share: number, reach?: number): Color
  /** The RGB offsets of one standard deviation of the second and of the third channel, between two quantiles. */
  tintsBetween(from: number, to: number): number[]
}

const MOST_RANKED = 2 ** 17
const BINS = 4096

export function colorOfPixel({ data }: Image, pixel: number): Color {
  return [data[4 * pixel], data[4 * pixel + 1], data[4 * pixel + 2]]
}

/** The normal distribution's inverse, to within 0.01, by Tukey's lambda distribution. */
export function gaussianAt(share: number): number {
  return 4.91 * (share ** 0.14 - (1 - share) ** 0.14)
}

/**
 * The first channel is the colours' first principal component, with its histogram made Gaussian. The other two are the
 * principal components of the residual colour.
 */
export function channelsOf(image: Image, isIncluded: (pixel: number) => boolean): Channels {
  const { width, height, data } = image
  const count = width * height
  const sampled = Uint32Array.from({ length: Math.min(count, MOST_RANKED) }, (_, i) =>
    count > MOST_RANKED ? (scramble(scramble(i + 1)) >>> 0) % count : i,
  ).filter(isIncluded)
  if (sampled.length === 0) throw new Error('it has no opaque pixel of ground to learn from')
  const [main] = principalAxesOf(Array.from(sampled, (pixel) => colorOfPixel(image, pixel)))
  const axis = scaled(main, main[0] + main[1] + main[2] < 0 ? -1 : 1)
  const binOf = (pixel: number): number =>
    Math.floor(
      (BINS * (442 + axis[0] * data[4 * pixel] + axis[1] * data[4 * pixel + 1] + axis[2] * data[4 * pixel + 2])) / 885,
    )
  const ranked = sampled.sort((a, b) => binOf(a) - binOf(b))

  const sums = new Float64Array(3 * (ranked.length + 1))
  const cumulative = new Float64Array(BINS + 1)
  ranked.forEach((pixel, i) => {
    for (let k = 0; k < 3; k++) sums[3 * i + 3 + k] = sums[3 * i + k] + data[4 * pixel + k]
    cumulative[binOf(pixel) + 1]++
  })
  for (let bin = 0; bin < BINS; bin++) cumulative[bin + 1] += cumulative[bin]
  const shares = cumulative
    .slice(1)
    .map((end, bin) => clamp((cumulative[bin] + end) / 2, 0.5, ranked.length - 0.5) / ranked.length)
  const rankOf = (share: number): number => clamp(Math.floor(share * ranked.length), 0, ranked.length - 1)
  function colorAt(share: number, reach = 0.1 * Math.min(share, 1 - share)): Color {
    const [from, to] = [rankOf(share - reach), rankOf(share + reach) + 1]
    return [0, 1, 2].map((k) => (sums[3 * to + k] - sums[3 * from + k]) / (to - from)) as Color
  }

  const means = Array.from(shares, (share) => colorAt(share, 0.002))
  const residualOf = (pixel: number): Vec3 => add(colorOfPixel(image, pixel), means[binOf(pixel)], -1)
  const residuals = Array.from(ranked, residualOf)
  const others = principalAxesOf(residuals).slice(0, 2)
  const deviationOf = (some: readonly Vec3[], direction: Vec3): number =>
    Math.sqrt(some.reduce((sum, residual) => sum + dot(residual, direction) ** 2, 0) / some.length)
  const deviations = others.map((direction) => deviationOf(residuals, direction) || 1)
  const gaussians = shares.map(gaussianAt)
  const planes = [0, 1, 2].map(() => ({ width, height, values: new Float32Array(count).fill(Number.NaN) }))
  for (let pixel = 0; pixel < count; pixel++) {
    if (!isIncluded(pixel)) continue
    const residual = residualOf(pixel)
    planes[0].values[pixel] = gaussians[binOf(pixel)]
    for (let k = 0; k < 2; k++) planes[k + 1].values[pixel] = dot(residual, others[k]) / deviations[k]
  }
  const tintsBetween = (from: number, to: number): number[] =>
    others.flatMap((direction) =>
      scaled(direction, deviationOf(residuals.slice(rankOf(from), rankOf(to) + 1), direction)),
    )
  return { planes, ranked, colorAt, tintsBetween }
}

/** The principal components, strongest first, by power iteration. */
function principalAxesOf(points: readonly Vec3[]): Vec3[] {
  const mean = points.reduce<Vec3>((sum, point) => add(sum, point, 1 / points.length), [0, 0, 0])
  const rows = [0, 1, 2].map((k) =>
    points.reduce<Vec3>((sum, point) => add(sum, add(point, mean, -1), point[k] - mean[k]), [0, 0, 0]),
  )
  const axes: Vec3[] = []
  for (const start of [
    [0.6, 0.7, 0.5],
    [0.8, -0.1, -0.6],
  ] as Vec3[]) {
    const orthogonalized = (direction: Vec3): Vec3 =>
      axes.reduce((residual, axis) => add(residual, axis, -dot(residual, axis)), direction)
    let direction = normalized(orthogonalized(start))
    for (let round = 0; round < 60; round++)
      direction = normalized(
        orthogonalized(add(rows.map((row) => dot(row, direction)) as Vec3, direction, 1e-3)),
        direction,
      )
    axes.push(direction)
  }
  return axes
}
