import { automatic, type Field, number } from '../core/schema.js'

/** Another entity's id, or `null`. Saving and loading keep it pointing at that entity. */
export function entityLink(): Field<number | null> {
  return automatic({ ...number(undefined, { whole: true, min: 0 }), isEntity: true })
}
