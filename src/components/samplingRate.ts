import { automatic, number, type ValuesOf } from '../core/schema.js'

const stepLimits = { min: 0.0005, max: 1 }

export const samplingRateSchema = {
  name: 'SamplingRate',
  fields: {
    /** How much it matters beside others. Four times the priority gets twice the samples. */
    priority: number(1, { above: 0, max: 1e6 }),
    /** The step at full quality, in longest sides of the medium. `null` follows its detail. */
    finestStep: automatic(number(0.005, stepLimits)),
    /** The longest step that the budget may force on it. */
    coarsestStep: automatic(number(0.05, stepLimits)),
    /** Pins the step, whatever the budget. */
    step: automatic(number(0.01, stepLimits)),
    /** Pins the rays per pixel along each side of the screen, whatever the budget. */
    resolution: automatic(number(1, { min: 0.05, max: 1 })),
  },
}

export type SamplingRateValues = ValuesOf<typeof samplingRateSchema.fields>
