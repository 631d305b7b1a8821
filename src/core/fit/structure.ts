// A texture's structure function (its variogram): the mean squared difference of pixels a lag apart. It carries the
// same information as the power spectrum, but needs no special care for aliasing, masks or the image's size, and its
// values are the local contrasts that the eye compares.

import { noise } from '../noise.js'
import { mix } from '../scalar.js'
import type { Plane } from './example.js'

export type Lag = readonly [x: number, y: number]

const LENGTHS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256]
const DIRECTIONS: Lag[] = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
  [2, 1],
  [2, -1],
  [1, 2],
  [1, -2],
]
const MOST_PAIRS = 60_000

/** The lags of up to a quarter of the image's sides. Longer lags have too few pixel pairs. */
export function lagsFor({ width, height }: { width: number; height: number }): Lag[] {
  return DIRECTIONS.flatMap(([x, y]) => LENGTHS.map((length): Lag => [x * length, y * length])).filter(
    ([x, y]) => x <= Math.max(width / 4, 1) && Math.abs(y) <= Math.max(height / 4, 1),
  )
}

/** The second or fourth moment of the pixel differences at a lag, or NaN if no unmasked pair is that far apart. */
export function momentAt({ width, height, values }: Plane, [dx, dy]: Lag, power = 2): number {
  const rows = height - Math.abs(dy)
  const taken = Math.min(Math.ceil(MOST_PAIRS / width), rows)
  let [sum, count] = [0, 0]
  for (let i = 0; i < taken; i++) {
    // Rows follow the golden-ratio sequence, since a regular stride could alias with a periodic texture.
    const row = (Math.max(-dy, 0) + (taken === rows ? i : Math.floor(((i * 0.618034) % 1) * rows))) * width
    for (let at = row; at < row + width - dx; at++) {
      const square = (values[at] - values[at + dy * width + dx]) ** 2
      if (Number.isNaN(square)) continue
      sum += power === 2 ? square : square * square
      count++
    }
  }
  return sum / count
}

const [CORRELATION_REACH, CORRELATION_STEPS] = [1.5, 96]
let differences: Float64Array | undefined

/** The structure function of noise of variance 1 and frequency 1, from a table that is sampled at first use. */
export function noiseStructureAt(distance: number): number {
  differences ??= Float64Array.from({ length: CORRELATION_STEPS + 2 }, (_, step) => {
    let [sum, squares] = [0, 0]
    for (let i = 0; i < 3000; i++) {
      const [x, y, z, reach] = [i * 0.7548, i * 0.5698, i * 0.31, (step * CORRELATION_REACH) / CORRELATION_STEPS]
      const [a, b] = [noise(x, y, z), noise(x + reach * Math.cos(i), y + reach * Math.sin(i), z)]
      sum += (a - b) ** 2
      squares += (a * a + b * b) / 2
    }
    return Math.sqrt(sum / squares)
  })
  const place = (distance * CORRELATION_STEPS) / CORRELATION_REACH
  return place >= CORRELATION_STEPS
    ? 2
    : mix(differences[Math.floor(place)], differences[Math.floor(place) + 1], place % 1) ** 2
}
