import type { Clock } from '../core/flow.js'
import { mix, smoothstep } from '../core/scalar.js'
import { type Field, type Fields, isObject, mismatch, parseNumber, parseSome } from '../core/schema.js'
import { MesoscapeError } from './error.js'
import type { Store } from './store.js'
import type { Components, Stores } from './stores.js'

/** By entity and then by component, the values to reach: `{ [air]: { Fog: { density: 0.1 } } }`. */
export type Mood = Record<
  number,
  { [N in keyof Components]?: { [K in keyof Components[N]]?: Components[N][K] extends (infer T)[] ? T : never } }
>

interface Change {
  readonly store: Store<Fields>
  readonly eid: number
  readonly name: string
  readonly from: unknown
  readonly to: unknown
  /** What was last written. Any other value means that the game, or a later blend, has taken the field over. */
  written: unknown
  /** The same, before the store made its own copy. */
  given?: unknown
}

/** Blends any fields of any entities over time. */
export class Tweens {
  private readonly stores: Stores
  private readonly clock: Clock
  private readonly running = new Set<{ changes: Change[]; start: number; seconds: number; done(): void }>()

  constructor(stores: Stores, clock: Clock) {
    this.stores = stores
    this.clock = clock
  }

  blend(mood: Mood, seconds: number): Promise<void> {
    parseNumber(seconds, 'seconds', { min: 0 })
    if (!isObject(mood)) throw mismatch('the mood', 'an object of entities', mood)
    const changes = Object.entries(mood).flatMap(([eid, components]) =>
      Object.entries(components).flatMap(([name, values]) => this.changesOf(Number(eid), name, values)),
    )
    for (const other of this.running)
      other.changes = other.changes.filter(
        (old) => !changes.some(({ store, eid, name }) => store === old.store && eid === old.eid && name === old.name),
      )
    return new Promise((done) => this.running.add({ changes, start: this.clock.seconds, seconds, done }))
  }

  update(): void {
    for (const blend of this.running) {
      const share = blend.seconds > 0 ? smoothstep(0, blend.seconds, this.clock.seconds - blend.start) : 1
      blend.changes = blend.changes.filter(({ store, eid, name, written }) => store.own(eid)?.[name] === written)
      for (const change of blend.changes) {
        const { store, eid, name, from, to } = change
        const value = share === 1 ? to : between(store.fields[name], from, to, share)
        if (value === change.written || value === change.given) continue
        change.given = value
        store.columns[name][eid] = value
        change.written = store.own(eid)?.[name]
      }
      if (share < 1 && blend.changes.length > 0) continue
      this.running.delete(blend)
      blend.done()
    }
  }

  dispose(): void {
    for (const { done } of this.running) done()
    this.running.clear()
  }

  private changesOf(eid: number, component: string, values: unknown): Change[] {
    const { stores } = this
    try {
      const store = Object.hasOwn(stores, component)
        ? (stores[component as keyof Stores] as unknown as Store<Fields>)
        : undefined
      const now = store?.own(eid)
      if (!store || !now) throw new Error('the entity does not have this component')
      return Object.entries(parseSome(store.fields, values, '')).map(([name, to]) => ({
        store,
        eid,
        name,
        to,
        from: now[name],
        written: now[name],
      }))
    } catch (cause) {
      throw new MesoscapeError(eid, component, cause)
    }
  }
}

/** Numbers are mixed, also within lists of one length. Anything else changes over halfway. */
export function between(field: Field<unknown> | undefined, from: unknown, to: unknown, share: number): unknown {
  if (typeof from === 'number' && typeof to === 'number' && !field?.whole) return mix(from, to, share)
  const isAlike =
    isObject(from) &&
    isObject(to) &&
    !field?.byReference &&
    field?.kind !== 'data' &&
    field?.kind !== 'mood' &&
    Object.keys(from).join() === Object.keys(to).join()
  if (!isAlike) return share < 0.5 ? from : to
  const entries = Object.keys(to).map(
    (key) => [key, between(field?.item ?? field?.fields?.[key], from[key], to[key], share)] as const,
  )
  return Array.isArray(to) ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}
