import type { Image } from '../image.js'
import { channelsAt } from '../material/channels.js'
import type { Spectrum } from '../material/spectrum.js'
import { createPalette } from '../material/spectrum.js'
import { paletteColor } from '../material/spectrumColor.js'
import { scramble } from '../noise.js'
import type { Color } from '../schema.js'
import { add, dot } from '../vector.js'
import type { Plane } from './example.js'
import type { Lag } from './structure.js'
import { momentAt } from './structure.js'

/** The lags, in pixels, at which a fit's error is measured. */
export const ERROR_LAGS: readonly Lag[] = /* @__PURE__ */ [1, 2, 4, 8, 16].flatMap((length): Lag[] => [
  [length, 0],
  [0, length],
])
const POINTS = 12_000

/** A model's channels at a fixed set of pseudo-random points, each shifted by a lag in pixels. */
export function scatteredChannels(
  model: Pick<Spectrum, 'noises' | 'waves' | 'width'>,
  [dx, dy]: Lag = [0, 0],
): Float32Array[] {
  const along = (shift: number, axis: number): Float32Array =>
    Float32Array.from(
      { length: POINTS },
      (_, i) => 16 * (scramble(scramble(2 * i + axis + 1)) / 2 ** 32) + shift / model.width,
    )
  return channelsAt(model, 0, [along(dx, 0), along(dy, 1), new Float32Array(POINTS)])
}

export interface FitError {
  /** The earth mover's distance between the two histograms, in 0–255, for the worst of red, green and blue. */
  readonly histogram: number
  /** At each of `ERROR_LAGS`, the example's mean squared difference divided by the model's. */
  readonly ratios: readonly number[]
  /** The kurtosis of the example's pixel differences divided by the model's. Edges and shapes raise it. */
  readonly kurtosisRatio: number
}

/** Compares a model with its example. `brightness` is the mean of the example's red, green and blue. */
export function measureFit(
  spectrum: Omit<Spectrum, 'error' | 'warnings'>,
  image: Image,
  brightness: Plane,
  ranked: Uint32Array,
): FitError {
  const palette = createPalette(spectrum)
  const colorsAt = (lag?: Lag): Color[] => {
    const [first, second, third] = scatteredChannels(spectrum, lag)
    return Array.from(
      first,
      (value, i) => paletteColor(palette, [value, second[i], third[i]]).map((part) => Math.round(255 * part)) as Color,
    )
  }
  const colors = colorsAt()
  const gaps = [0, 1, 2].map((k) => {
    const [modelled, wanted] = [
      Float32Array.from(colors, (color) => color[k]).sort(),
      Float32Array.from(ranked, (pixel) => image.data[4 * pixel + k]).sort(),
    ]
    return (
      modelled.reduce(
        (sum, value, i) => sum + Math.abs(value - wanted[Math.floor(((i + 0.5) * wanted.length) / POINTS)]),
        0,
      ) / POINTS
    )
  })
  const moments = ERROR_LAGS.map((lag) => {
    const squares = colorsAt(lag).map((color, i) => (dot(add(color, colors[i], -1), [1, 1, 1]) / 3) ** 2)
    const [second, fourth] = [1, 2].map((power) => squares.reduce((sum, square) => sum + square ** power, 0) / POINTS)
    const ratio = (momentAt(brightness, lag) + 0.05) / (second + 0.05)
    return { ratio: ratio || 1, kurtosisRatio: momentAt(brightness, lag, 4) / fourth / ratio ** 2 || 1 }
  })
  return {
    histogram: Math.max(...gaps),
    ratios: moments.map(({ ratio }) => ratio),
    kurtosisRatio: moments.reduce((sum, { kurtosisRatio }) => sum + kurtosisRatio, 0) / moments.length,
  }
}
