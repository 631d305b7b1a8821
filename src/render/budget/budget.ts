import { mismatch } from '../../core/schema.js'
import { medium } from '../../presets/budgets.js'

/** The limits on ray marching and on the detail of materials. `Infinity` turns one off. */
export interface Budget {
  /** Field evaluations in one frame, shared among all media. Materials may take as many again. */
  samplesPerFrame: number
  /** The frame time to hold, in milliseconds, by taking fewer samples than that. */
  targetFrameMs: number
}

export function createBudget(): Budget {
  return new Proxy(
    { ...medium, targetFrameMs: Number.POSITIVE_INFINITY },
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
