// Finds the shapes that a fit has lost. A fit has its example's contrast on average, spread evenly. Cracks, knots and
// outlines gather contrast in a few places, so the strongest responses to line and spot filters tell the two apart.

import type { Plane } from './example.js'

/** Each filter is the mean along a line of pixels, less those of the lines to either side. Lengths are in pixels. */
const LINE = { halfLength: 4, aside: 2, directions: 8 }
/** The share of the responses that count as the strongest. */
const TAIL = 0.002
const FEWEST_IN_TAIL = 6
/** A smaller image has too few responses to go by, and a larger one is sampled. */
const SMALLEST_SIDE = 48
const MOST_PLACES = 60_000
/** A difference of fewer levels of 255 does not show. */
const FAINTEST = 2

/** Examples of noise reach 1.15 for lines and 1.1 for spots, and photos of sand or grass 1.19 and 1.3. */
const MOST_EXCESS = { lines: 1.21, spots: 1.4 }

/** Whether an example has lines or spots, of any size, that its fit lacks. Both planes are brightnesses at one scale. */
export function hasLostShapes(example: Plane, fit: Plane): boolean {
  const [spot, ...lines] = filters()
  for (let pair = [example, fit]; Math.min(pair[0].width, pair[0].height) >= SMALLEST_SIDE; pair = pair.map(halved)) {
    const excesses = lines.map((taps) => excessesOf(pair, taps))
    const means = [0, 1].map((side) => excesses.reduce((sum, both) => sum + both[side] / lines.length, 0))
    // One direction alone may be marked by chance, and all together hide a lone crack.
    if (Math.sqrt(Math.max(...means) * Math.max(...excesses.flat())) > MOST_EXCESS.lines) return true
    if (Math.max(...excessesOf(pair, spot)) > MOST_EXCESS.spots) return true
  }
  return false
}

/** How many times stronger than the fit's the example's darkest and its brightest responses are, at equal contrast. */
function excessesOf(pair: readonly Plane[], taps: readonly Tap[]): number[] {
  const [wanted, found] = pair.map((plane) => responsesOf(plane, taps))
  const share = Math.max(TAIL, FEWEST_IN_TAIL / Math.min(wanted.length, found.length))
  if (share > 0.1) return [1, 1]
  const [wantedPower, foundPower] = [wanted, found].map(
    (all) => all.reduce((sum, each) => sum + each * each, 1e-9) / all.length,
  )
  const gain = Math.max(Math.sqrt(wantedPower / foundPower), 1)
  const ours = tailsOf(found, share)
  return tailsOf(wanted, share).map((theirs, side) => (theirs + FAINTEST) / (gain * ours[side] + FAINTEST))
}

type Tap = readonly [x: number, y: number, weight: number]

/** One for spots, and then one for lines in each direction. */
function filters(): Tap[][] {
  const { halfLength, aside, directions } = LINE
  const count = 2 * halfLength + 1
  const lines = Array.from({ length: directions }, (_, direction) => {
    const [cosine, sine] = [Math.cos, Math.sin].map((part) => part((Math.PI * direction) / directions))
    return Array.from({ length: 3 * count }, (_, i): Tap => {
      const [along, side] = [(i % count) - halfLength, Math.floor(i / count) - 1]
      const [x, y] = [along * cosine - side * aside * sine, along * sine + side * aside * cosine].map(Math.round)
      return [x, y, (side === 0 ? 1 : -0.5) / count]
    })
  })
  const spot = Array.from(
    { length: 9 },
    (_, i): Tap => [aside * ((i % 3) - 1), aside * (Math.floor(i / 3) - 1), i === 4 ? 1 : -1 / 8],
  )
  return [spot, ...lines]
}

/** In ascending order, without those that touch a masked pixel. */
function responsesOf({ width, height, values }: Plane, taps: readonly Tap[]): Float32Array {
  const rim = LINE.halfLength + 1
  const [across, down] = [width - 2 * rim, height - 2 * rim]
  const [offsets, weights] = [taps.map(([x, y]) => y * width + x), taps.map(([, , weight]) => weight)]
  const responses = new Float32Array(Math.max(Math.min(across * down, MOST_PLACES), 0))
  for (let i = 0; i < responses.length; i++) {
    const place = Math.floor((i * across * down) / responses.length)
    const at = (Math.floor(place / across) + rim) * width + (place % across) + rim
    let sum = 0
    for (let tap = 0; tap < offsets.length; tap++) sum += weights[tap] * values[at + offsets[tap]]
    responses[i] = sum
  }
  responses.sort()
  // NaN sorts last.
  return responses.subarray(0, responses.findLastIndex((response) => !Number.isNaN(response)) + 1)
}

/** The mean strength of the darkest responses, and of the brightest. */
function tailsOf(sorted: Float32Array, share: number): number[] {
  const count = Math.ceil(share * sorted.length)
  return [sorted.subarray(0, count), sorted.subarray(-count)].map((tail) =>
    Math.abs(tail.reduce((sum, each) => sum + each) / count),
  )
}

function halved({ width: fineWidth, height: fineHeight, values: fine }: Plane): Plane {
  const [width, height] = [fineWidth >> 1, fineHeight >> 1]
  const values = new Float32Array(width * height).map((_, i) => {
    const at = 2 * (Math.floor(i / width) * fineWidth + (i % width))
    return (fine[at] + fine[at + 1] + fine[at + fineWidth] + fine[at + fineWidth + 1]) / 4
  })
  return { width, height, values }
}
