import type { Field } from '../../core/schema.js'
import { between } from '../../ecs/tweens.js'

/** A good value of a field, `weight` of the way from one to another. */
export function mixValues(field: Field<unknown>, below: unknown, value: unknown, weight: number): unknown {
  if (weight === 1) return value
  const mixed = between(field, below, value, weight)
  if (mixed === below || mixed === value) return mixed
  try {
    return field.parse(mixed, '')
  } catch {
    // Two good values may have a bad one between them, as opposite directions have.
    return weight < 0.5 ? below : value
  }
}
