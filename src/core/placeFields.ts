// The fields that say where on a terrain something is.

import { automatic, checked, type Field, FieldError, list, number, text } from './schema.js'

/** Another entity's id, or `null`. Saving and loading keep it pointing at that entity. */
export function entityLink(): Field<number | null> {
  return Object.assign(automatic(number(undefined, { whole: true, min: 0 })), { isEntityLink: true })
}

export const isEntityLink = (field: object): boolean => 'isEntityLink' in field

/** The least and the most of something. */
export function span(item: Field<number>, initial: number[]): Field<number[]> {
  return checked(list(item, { min: 2, max: 2 }, initial), ([min, max], path) => {
    if (max < min) throw new FieldError(path, `must be [least, most], got [${min}, ${max}]`)
  })
}

/** Angles between the ground's normal and up. */
export function slopes(): Field<number[]> {
  return span(number(undefined, { min: 0, max: 3.15 }), [0, 3.15])
}

export function names(): Field<string[]> {
  return list({ ...text(), initial: '' }, { min: 0, max: 64 }, [])
}
