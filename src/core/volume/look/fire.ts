// How a volume's temperature glows: as a black body. Its light rises as the fourth power of its temperature, which
// in the gamma space of media is about the square.

import { blackBodyColor, DRAPER_KELVIN } from '../../blackBody.js'
import { mix } from '../../scalar.js'
import { type Color, FieldError, type ValuesOf } from '../../schema.js'
import type { fireFields } from './fireFields.js'

/** The colours that the shader interpolates, at even steps from the coolest glow to the hottest. */
export const FIRE_COLORS = 8
/** The light that the hottest fire gives per longest side, at a brightness of 1. */
const RADIANCE = 20
/** The kelvins of the hottest fire, where the data has its own unit. */
const USUAL_KELVIN = 2400
/** Data that peaks between these is taken to be in kelvins. */
const KELVIN_PEAKS = [1000, 20000]

export interface Fire {
  /** The data values at which it starts to glow, and at which it is hottest. */
  readonly from: number
  readonly to: number
  /** The temperature at `from`, over that at `to`. */
  readonly coolest: number
  /** At a temperature `t`, as a share of the hottest, it gives `radiance` × (t² − coolest²) of its colour. */
  readonly radiance: number
  readonly colors: readonly Color[]
}

export function fireOf(values: ValuesOf<typeof fireFields>, peak: number): Fire {
  const isInKelvins = peak >= KELVIN_PEAKS[0] && peak <= KELVIN_PEAKS[1]
  const from = values.fireFrom ?? (isInKelvins ? DRAPER_KELVIN : 0)
  if (values.fireTo !== null && values.fireTo <= from)
    throw new FieldError('fireTo', `must be above fireFrom, which is ${from}, got ${values.fireTo}`)
  const to = values.fireTo ?? (peak > from ? peak : 2 * from + 1)
  const hottest = values.fireKelvin ?? (isInKelvins ? Math.max(to, KELVIN_PEAKS[0]) : USUAL_KELVIN)
  const coolest = DRAPER_KELVIN / hottest
  return {
    from,
    to,
    coolest,
    radiance: (RADIANCE * values.fireBrightness) / (1 - coolest ** 2),
    colors: colorsUpTo(hottest),
  }
}

let last: { hottest: number; colors: Color[] } | undefined

/** A series asks for the same colours with every frame. */
function colorsUpTo(hottest: number): Color[] {
  if (last?.hottest !== hottest) {
    const colorAt = (_: unknown, i: number): Color => blackBodyColor(mix(DRAPER_KELVIN, hottest, i / (FIRE_COLORS - 1)))
    last = { hottest, colors: Array.from({ length: FIRE_COLORS }, colorAt) }
  }
  return last.colors
}
