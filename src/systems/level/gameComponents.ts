// The game's own components in a level: tags, arrays, structures of arrays, and relations.

import { addComponent, getRelationTargets, hasComponent, isRelation, type Relation, type World } from 'bitecs'
import { FieldError, isObject, mismatch, parseNumber } from '../../core/schema.js'

/** By the names that they have in the level. */
export type GameComponents = Readonly<Record<string, object>>

/** Gives the id that stands for an entity on the other side, or 0 for none. */
type Link = (eid: number, path: string) => number
type Column = { [eid: number]: unknown; readonly length: number }

const [REF, ARRAY] = ['ref', 'arr'].map((tag) => Symbol.for(`bitecs-${tag}`))

const isColumn = (part: unknown): part is Column => Array.isArray(part) || ArrayBuffer.isView(part)

/** Whether it was made with bitECS's `ref`, or with `array(ref)`. */
function holdsLinks(column: Column): boolean {
  const item = Reflect.get(column, ARRAY)
  return REF in column || item === REF || (typeof item === 'function' && REF in item())
}

/** An entity's value of a component as JSON, or undefined if it lacks it. Throws about what JSON cannot hold. */
export function readComponent(world: World, eid: number, component: object, link: Link): unknown {
  if (!isRelation(component)) return hasComponent(world, eid, component) ? (read(component, '') ?? null) : undefined
  const relation = component as Relation<object>
  const targets = getRelationTargets(world, eid, relation).filter((target) => link(target, 'target') !== 0)
  const pairs = targets.map((target) => ({
    target: link(target, 'target'),
    values: read(relation(target), '') ?? null,
  }))
  return pairs.length > 0 ? pairs : undefined

  function read(store: object, path: string): unknown {
    if (isColumn(store)) return copyOf(store[eid], path || 'value', holdsLinks(store) ? link : undefined)
    const parts = Object.entries(store).filter(([, part]) => isObject(part))
    return Object.fromEntries(parts.map(([key, part]) => [key, read(part, path ? `${path}.${key}` : key)]))
  }
}

function copyOf(value: unknown, path: string, link?: Link): unknown {
  if (link && typeof value === 'number') return value && link(value, path)
  if (Array.isArray(value)) return value.map((entry, i) => copyOf(entry, `${path}[${i}]`, link))
  if (isObject(value) && Object.getPrototypeOf(value) === Object.prototype)
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, copyOf(entry, `${path}.${key}`)]))
  const isPlain = value === null || ['undefined', 'string', 'boolean'].includes(typeof value) || Number.isFinite(value)
  if (!isPlain) throw mismatch(path, 'finite numbers, text, flags, lists or plain objects, to be saved', value)
  return value
}

/** Checks a saved value against the game's component, and gives a function that adds it to the entity. */
export function prepareComponent(
  { world, eid, link }: { world: World; eid: number; link: Link },
  component: object,
  saved: unknown,
  path: string,
): () => void {
  const writes: (() => unknown)[] = []
  function prepare(store: object, value: unknown, at: string): void {
    if (!isColumn(store)) {
      if (!isObject(value)) throw mismatch(at, 'an object', value)
      for (const [key, entry] of Object.entries(value)) {
        const part = Object.hasOwn(store, key) ? Reflect.get(store, key) : undefined
        if (!isObject(part)) throw new FieldError(`${at}.${key}`, "is not a field of the game's component")
        prepare(part, entry, `${at}.${key}`)
      }
      return
    }
    if (!Array.isArray(store)) {
      parseNumber(value, at)
      if (eid >= store.length) throw new FieldError(at, `has no room: its array ends before entity ${eid}`)
    }
    const copy = copyOf(value, at, holdsLinks(store) ? link : undefined)
    writes.push(() => Reflect.set(store, eid, copy))
  }
  function add(store: object, value: unknown, at: string): void {
    writes.push(() => addComponent(world, eid, store))
    if (value !== null) prepare(store, value, at)
  }
  if (!isRelation(component)) add(component, saved, path)
  else if (!Array.isArray(saved)) throw mismatch(path, 'a list of targets, since it is a relation', saved)
  else {
    for (const [i, pair] of saved.entries()) {
      const at = `${path}[${i}].target`
      add(
        (component as Relation<object>)(link(parseNumber(pair?.target, at), at)),
        pair.values ?? null,
        `${path}[${i}].values`,
      )
    }
  }
  return () => {
    for (const write of writes) write()
  }
}
