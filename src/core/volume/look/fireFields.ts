import { automatic, number } from '../../schema.js'

export const fireFields = {
  /** Multiplies the light of a volume's temperature. 0 puts the fire out. */
  fireBrightness: number(1, { min: 0, max: 100 }),
  /** The temperature value at which it starts to glow. `null` is 0, or 798 for data in kelvins. */
  fireFrom: automatic(number(0, { min: 0 })),
  /** The value at which it is hottest. `null` is the highest in the data. */
  fireTo: automatic(number(1, { above: 0 })),
  /** The black body's temperature at `fireTo`. Raising it turns red to yellow, white and blue. `null` is 2400, or the data's own kelvins. */
  fireKelvin: automatic(number(2400, { min: 1000, max: 20000 })),
}
