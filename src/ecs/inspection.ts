import type { Survey } from '../core/volume/survey.js'
import type { Stores } from './stores.js'

/** What the panel may see of a world beyond its public interface. */
export interface Inspection {
  readonly stores: Stores
  /** The range and histogram of an entity's volume, once that is loaded. */
  surveyOf(eid: number): Survey | undefined
}

export const inspections = new WeakMap<object, Inspection>()
