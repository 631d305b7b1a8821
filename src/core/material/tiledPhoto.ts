// Endless tiling of a photo: hexagonal patches of it, each from a random place (Eric Heitz and Fabrice Neyret, 2018). They
// meet in narrow borders where the more marked patch wins, after Morten Mikkelsen (2022), and the blend there keeps the
// photo's contrast. materials/tiling/hexTiling.glsl is the same model.

import { type Image, sampleImage } from '../image.js'
import { cellKey, octaveSeed, scramble } from '../noise.js'
import { clamp, smoothstep } from '../scalar.js'
import type { ValuesOf } from '../schema.js'
import {
  BORDER,
  LEAST_WEIGHT,
  type PhotoSummary,
  ROW_HEIGHT,
  SALIENCE,
  type Tiling,
  type tilingFields,
  tilingOf,
} from './tiling.js'

export function summariseImage({ width, height, data }: Image): PhotoSummary {
  const count = Math.min(width * height, 2 ** 16)
  const mean: [number, number, number, number] = [0, 0, 0, 0]
  const brightnesses = new Float32Array(count)
  for (let i = 0; i < count; i++) {
    const at = 4 * (count < width * height ? (scramble(scramble(i + 1)) >>> 0) % (width * height) : i)
    for (let k = 0; k < 4; k++) mean[k] += data[at + k] / (255 * count)
    brightnesses[i] = (data[at] + data[at + 1] + data[at + 2]) / 765
  }
  const middle = brightnessOf(mean)
  const [second, third, fourth] = [2, 3, 4].map((power) =>
    brightnesses.reduce((sum, each) => sum + (each - middle) ** power / count, 0),
  )
  // Sarle's coefficient: 1/3 for a normal distribution, 5/9 for an even one, and 1 for two values.
  const bimodality = second > 1e-6 ? (third ** 2 / second + second ** 2) / fourth : 0
  /** The difference between two columns, or two rows. */
  const gapBetween = (first: number, second: number, length: number, stride: number): number => {
    let sum = 0
    for (let i = 0; i < 4 * length; i++) {
      const offset = 4 * stride * (i >> 2) + (i & 3)
      sum += Math.abs(data[4 * first + offset] - data[4 * second + offset])
    }
    return sum
  }
  const joins = (lines: number, step: number, length: number, stride: number): boolean => {
    const gap = (a: number, b: number): number => gapBetween(step * (a % lines), step * (b % lines), length, stride)
    return gap(lines - 1, 0) <= 0.65 * (gap(0, 1) + gap(2 * lines - 2, lines - 1))
  }
  return {
    mean,
    deviation: Math.sqrt(Math.max(second, 1e-6)),
    sharpness: 2 + 10 * smoothstep(0.55, 0.9, bimodality),
    isSeamless: joins(width, 1, height, width) && joins(height, width, width, 1),
  }
}

export function brightnessOf(color: readonly number[]): number {
  return (color[0] + color[1] + color[2]) / 3
}

/** The colour at a point, in widths of the photo. */
export function compileTiling(
  image: Image,
  settings: ValuesOf<typeof tilingFields>,
  seed: number,
): (x: number, y: number) => number[] {
  const tiling = tilingOf(settings, image.width / image.height, image.width, summariseImage(image))
  const { mean, deviation } = tiling
  return (x, y) => {
    const patches = patchesAt(x, y, tiling, octaveSeed(seed, 14))
    const colors = patches.map(({ place }) => sampleImage(image, image.width * place[0], image.width * place[1]))
    if (colors.length === 1) return colors[0]
    const weights = patches.map(
      ({ weight }, i) =>
        weight * 2 ** (SALIENCE * Math.min(Math.abs(brightnessOf(colors[i]) - brightnessOf(mean)) / deviation, 4)),
    )
    const length = Math.hypot(...weights)
    return mean.map((middle, k) => {
      const parts = colors.map((color) => color[k])
      const blend = parts.reduce((sum, part, i) => sum + ((part - middle) * weights[i]) / length, middle)
      return clamp(blend, Math.min(...parts), Math.max(...parts))
    })
  }
}

/** The one to three patches that show at a point, each with the point's place in the photo. */
function patchesAt(x: number, y: number, tiling: Tiling, seed: number): { place: number[]; weight: number }[] {
  const { height, texelsPerWidth, spacing, margin, rotation } = tiling
  const skewed = [x / spacing - (0.5 * y) / (spacing * ROW_HEIGHT), y / (spacing * ROW_HEIGHT)]
  const [[i, j], [u, v]] = [skewed.map(Math.floor), skewed.map((part) => part - Math.floor(part))]
  const upper = Number(u + v > 1)
  const shares = upper ? [u + v - 1, 1 - v, 1 - u] : [1 - u - v, u, v]
  const nearest = Math.max(...shares)
  return shares.flatMap((share, corner) => {
    const weight = Math.max(1 + (share - nearest) / BORDER, 0) ** tiling.sharpness
    if (weight < LEAST_WEIGHT) return []
    const [column, row] = [i + [upper, 1, 0][corner], j + [upper, 0, 1][corner]]
    const hash = scramble(cellKey(column, row, 0, seed))
    const random = [0, 11, 22].map((shift) => (((hash >>> shift) & 1023) + 0.5) / 1024)
    // Whole texels apart, so that a patch that is not turned is as sharp as the photo.
    const snapped = (length: number): number => Math.floor(length * texelsPerWidth + 0.37) / texelsPerWidth
    const center = [1, height].map((side, axis) => {
      // Less of the photo's rim is within reach, so places near it are picked more often.
      const along = margin > 0 ? smoothstep(0, 1, random[axis]) : random[axis]
      return snapped(margin + along * (side - 2 * margin))
    })
    const [dx, dy] = [x - snapped(spacing * (column + 0.5 * row)), y - snapped(spacing * ROW_HEIGHT * row)]
    const [cosine, sine] = [Math.cos, Math.sin].map((part) => part(rotation * (2 * random[2] - 1)))
    return { place: [center[0] + cosine * dx - sine * dy, center[1] + sine * dx + cosine * dy], weight }
  })
}
