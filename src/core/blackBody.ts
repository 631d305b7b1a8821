import type { Color } from './schema.js'

/** Below this temperature, in kelvins, nothing glows visibly (the Draper point). */
export const DRAPER_KELVIN = 798

/** Planck's second radiation constant, in nanometre kelvins. */
const C2 = 1.4388e7
const RGB_FROM_XYZ = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
]

/** The CIE 1931 observer, in the fit by Chris Wyman, Peter-Pike Sloan and Peter Shirley (2013). */
function observerAt(nanometres: number): number[] {
  const lobe = (peak: number, below: number, above: number): number =>
    Math.exp(-0.5 * ((nanometres - peak) / (nanometres < peak ? below : above)) ** 2)
  return [
    1.056 * lobe(599.8, 37.9, 31) + 0.362 * lobe(442, 16, 26.7) - 0.065 * lobe(501.1, 20.4, 26.2),
    0.821 * lobe(568.8, 46.9, 40.5) + 0.286 * lobe(530.9, 16.3, 31.1),
    1.217 * lobe(437, 11.8, 36) + 0.681 * lobe(459, 26, 13.8),
  ]
}

/** The colour of a black body as it shows on screen, with its brightest channel at 1. */
export function blackBodyColor(kelvin: number): Color {
  const xyz = [0, 0, 0]
  // The fit's tails turn green beyond 680 nm, where a cool body has most of its light.
  for (let nanometres = 380; nanometres <= 680; nanometres += 10) {
    const radiance = nanometres ** -5 / Math.expm1(C2 / (nanometres * Math.max(kelvin, DRAPER_KELVIN)))
    for (const [axis, response] of observerAt(nanometres).entries()) xyz[axis] += radiance * response
  }
  const linear = RGB_FROM_XYZ.map(([x, y, z]) => Math.max(x * xyz[0] + y * xyz[1] + z * xyz[2], 0))
  return linear.map((part) => (part / Math.max(...linear)) ** (1 / 2.2)) as Color
}
