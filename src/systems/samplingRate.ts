import type { samplingRateSchema } from '../components/samplingRate.js'
import type { Store } from '../components/store.js'
import { mismatch } from '../core/schema.js'
import type { Sampling, Sighting } from '../render/tiles.js'

/** The limits on ray marching. `Infinity` turns one off. */
export interface Budget {
  /** Field evaluations in one frame, shared among all media. */
  samplesPerFrame: number
  /** The frame time to hold, in milliseconds. */
  targetFrameMs: number
}

const DEFAULT_BUDGET: Budget = { samplesPerFrame: 150e6, targetFrameMs: Number.POSITIVE_INFINITY }
const COARSEST_STEP = 3
const LEAST_RESOLUTION = 0.1

export function createBudget(): Budget {
  return new Proxy(
    { ...DEFAULT_BUDGET },
    {
      set(limits, key, value) {
        if (!(key in limits))
          throw new TypeError(`budget.${String(key)} is not a limit; they are ${Object.keys(limits).join(', ')}`)
        if (typeof value !== 'number' || !(value > 0))
          throw mismatch(`budget.${String(key)}`, 'above 0, or Infinity for no limit', value)
        return Reflect.set(limits, key, value)
      },
    },
  )
}

/** Keeps the most that a view can cost within the budget: first by longer steps, then by fewer rays. */
export function planSampling(
  sightings: readonly Sighting[],
  budget: Budget,
  rates: Store<typeof samplingRateSchema.fields>,
): Sampling[] {
  const cost = sightings.reduce(
    (sum, { footprint, medium }) => sum + (footprint.width * footprint.height) / medium.fullStep,
    0,
  )
  const excess = Math.max(cost / budget.samplesPerFrame, 1)
  const coarsening = Math.min(excess, COARSEST_STEP)
  const resolution = Math.max(Math.sqrt(coarsening / excess), LEAST_RESOLUTION)
  return sightings.map(({ entity, medium }) => ({
    step: rates.get(entity)?.step ?? medium.fullStep * coarsening,
    resolution: rates.get(entity)?.resolution ?? resolution,
  }))
}
