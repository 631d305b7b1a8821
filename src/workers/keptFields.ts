// A terrain's shape is in each of its tasks, and may hold a height map of millions of numbers. So a worker is sent it once.

import { idOf } from '../core/identity.js'

/** The fields of a task's input whose values never change in place. */
const FIELDS = ['density', 'rocks']
const SLOTS = 8

/** Where a worker has a field's value, and that value if it is new there. */
export type KeptField = readonly [field: string, slot: number, value?: object]

/** Gives a function that takes the kept fields out of each input for one worker. */
export function keptFieldsSender(): (input: unknown) => { input: unknown; kept: KeptField[] } {
  const ids: number[] = []
  let sent = 0
  return (given) => {
    const kept: KeptField[] = []
    let input = given as Record<string, object | undefined> | undefined
    for (const field of FIELDS) {
      const value = input?.[field]
      if (value?.constructor !== Object) continue
      const slot = ids.indexOf(idOf(value))
      kept.push(slot < 0 ? [field, sent % SLOTS, value] : [field, slot])
      if (slot < 0) ids[sent++ % SLOTS] = idOf(value)
      input = { ...input, [field]: undefined }
    }
    return { input, kept }
  }
}

/** Gives a function that puts them back, in the worker. */
export function keptFieldsReceiver(): (input: unknown, kept: readonly KeptField[]) => void {
  const slots: object[] = []
  return (input, kept) => {
    for (const [field, slot, value] of kept) {
      if (value) slots[slot] = value
      Reflect.set(input as object, field, slots[slot])
    }
  }
}
