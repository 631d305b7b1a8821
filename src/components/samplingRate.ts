import { automatic, number, type ValuesOf } from '../core/schema.js'

export const samplingRateSchema = {
  name: 'SamplingRate',
  fields: {
    /** Pins the distance between samples, in longest sides of the medium. `null` follows its detail and the budget. */
    step: automatic(number(undefined, { min: 0.0005, max: 1 })),
    /** Pins the rays per pixel along each side of the screen. `null` follows the budget. */
    resolution: automatic(number(undefined, { min: 0.05, max: 1 })),
  },
}

export type SamplingRateValues = ValuesOf<typeof samplingRateSchema.fields>
