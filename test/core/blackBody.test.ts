import { expect, test } from 'vitest'
import { blackBodyColor } from '../../src/core/blackBody.ts'

// The chromaticities of the CIE's illuminant A, and of the Planckian locus, with sRGB's matrix.
test.each([
  [2000, 0.5267, 0.4133],
  [2856, 0.4476, 0.4074],
  [6500, 0.3135, 0.3237],
  [10000, 0.2807, 0.2884],
])('a black body of %d K has the chromaticity %d, %d', (kelvin, x, y) => {
  const [red, green, blue] = blackBodyColor(kelvin).map((part) => part ** 2.2)
  const xyz = [
    0.4124 * red + 0.3576 * green + 0.1805 * blue,
    0.2126 * red + 0.7152 * green + 0.0722 * blue,
    0.0193 * red + 0.1192 * green + 0.9505 * blue,
  ]
  const sum = xyz[0] + xyz[1] + xyz[2]
  expect(Math.hypot(xyz[0] / sum - x, xyz[1] / sum - y)).toBeLessThan(0.005)
})

test('a cooling body only gets redder', () => {
  const greens = [3000, 2000, 1500, 1000, 800, 0].map((kelvin) => blackBodyColor(kelvin)[1])
  expect(greens).toEqual(greens.toSorted((a, b) => b - a))
  expect(greens.at(-1)).toBeLessThan(0.2)
})
