import { hasComponent, observe, onAdd, onGet, onRemove, onSet, type World } from 'bitecs'
import { FieldError, type Fields, isObject, parseSome, type ValuesOf } from '../core/schema.js'
import { copyOf, Draft } from './draft.js'
import { MesoscapeError } from './error.js'
import { fromWire, isBlank, taggedColumn, wireOf } from './wire.js'

export interface Schema<F extends Fields = Fields> {
  readonly name: string
  readonly fields: F
}

/** A bitECS component as a structure of arrays: `Fog.density[eid]`. */
export type Columns<V> = { readonly [K in keyof V]: V[K][] }

interface Row {
  /** Validated values. An object or array among them is replaced, never mutated, so systems may keep a reference. */
  readonly values: Record<string, unknown>
  drafts?: Map<string, Draft>
  /** The fields in which `values` has something laid over the game's own value. */
  overlays?: Map<string, { own: unknown; readonly layers: (Overlay | undefined)[] }>
}

type Overlay = (below: unknown) => unknown

/** Who lays values over the game's own, from the lowest to the highest. */
const OVERLAYERS = ['Biomes', 'MoodZone'] as const

/**
 * One world's values of one component. Its columns check and record every write, so systems visit only the entities
 * that changed, and idle ones cost nothing.
 */
export class Store<F extends Fields> {
  readonly name: string
  readonly fields: F
  readonly columns: Columns<ValuesOf<F>>
  /** Called at once when an entity loses the component, before bitECS can reuse its id. */
  onRemoved: (eid: number) => void = () => {}

  private readonly world: World
  private readonly report: (error: MesoscapeError) => void
  private readonly initial: Record<string, unknown>
  private readonly rows = new Map<number, Row>()
  private changes = new Map<number, Set<keyof F>>()
  private readonly editedDrafts = new Map<number, Set<string>>()
  /** The stores that `follow` this one. */
  readonly followers: Store<Fields>[] = []
  private unsubscribes: (() => void)[] = []

  constructor(world: World, { name, fields }: Schema<F>, report: (error: MesoscapeError) => void) {
    this.world = world
    this.name = name
    this.fields = fields
    this.report = report
    this.initial = Object.fromEntries(Object.entries(fields).map(([field, { initial }]) => [field, initial]))
    this.columns = this.createColumns()
    this.attach()
  }

  /** Observes the world, which must be done anew after `resetWorld`. */
  attach(): void {
    const { world } = this
    this.unsubscribes = [
      observe(world, onAdd(this.columns), (eid) => this.add(eid)),
      observe(world, onRemove(this.columns), (eid) => this.remove(eid)),
      observe(world, onSet(this.columns), (eid, data) => this.set(eid, data)),
      observe(world, onGet(this.columns), (eid) => this.snapshot(eid)),
    ]
  }

  /** The entity's checked values with any overlays, or undefined if it lacks the component. */
  get(eid: number): Readonly<ValuesOf<F>> | undefined {
    return this.rows.get(eid)?.values as ValuesOf<F> | undefined
  }

  /** The values as the game has set them, which are also what the columns hold. */
  own(eid: number): Readonly<ValuesOf<F>> | undefined {
    const row = this.rows.get(eid)
    if (!row?.overlays?.size) return this.get(eid)
    return Object.fromEntries(Object.keys(row.values).map((field) => [field, ownValue(row, field)])) as ValuesOf<F>
  }

  /** Has the systems see `over(below)` in a field, whatever the game writes to it. Undefined takes that layer off. */
  overlay(by: (typeof OVERLAYERS)[number], eid: number, field: string, over: Overlay | undefined): void {
    const row = this.rows.get(eid)
    if (!row) return
    const own = ownValue(row, field)
    const layers = row.overlays?.get(field)?.layers ?? []
    layers[OVERLAYERS.indexOf(by)] = over
    const shown = overlaid(own, layers)
    row.overlays ??= new Map()
    if (layers.some(Boolean)) row.overlays.set(field, { own, layers })
    else row.overlays.delete(field)
    if (shown !== row.values[field]) mark(this.changes, eid, field)
    row.values[field] = shown
  }

  /** The fields written since the last call, by entity. A new entity has them all. Prefabs are among them. */
  takeChanges(): ReadonlyMap<number, ReadonlySet<keyof F>> {
    for (const eid of this.editedDrafts.keys()) this.commitDrafts(eid)
    const changes = this.changes
    this.changes = new Map()
    return changes
  }

  /** Calls `touch` for an entity whenever it gains or loses any of the `others` components. */
  follow(...others: { followers: Store<Fields>[] }[]): void {
    for (const other of others) other.followers.push(this as unknown as Store<Fields>)
  }

  /** Lists an entity in the next `takeChanges`, with an empty set of fields unless some were written. */
  touch(eid: number): void {
    if (this.rows.has(eid) && !this.changes.has(eid)) this.changes.set(eid, new Set())
  }

  /** Has the system drop what it keeps for an entity, and lists the entity in the next `takeChanges` as new. */
  renew(eid: number): void {
    this.onRemoved(eid)
    this.changes.set(eid, new Set(Object.keys(this.fields)))
  }

  /** The entities that have the component, prefabs among them. */
  entities(): Iterable<number> {
    return this.rows.keys()
  }

  remove(eid: number): void {
    if (!this.rows.delete(eid)) return
    this.changes.delete(eid)
    this.editedDrafts.delete(eid)
    this.touchFollowers(eid)
    this.onRemoved(eid)
  }

  dispose(): void {
    for (const unsubscribe of this.unsubscribes) unsubscribe()
    for (const eid of [...this.rows.keys()].reverse()) this.remove(eid)
  }

  private add(eid: number): Row {
    const row = { values: { ...this.initial } }
    this.rows.set(eid, row)
    this.changes.set(eid, new Set(Object.keys(this.fields)))
    this.touchFollowers(eid)
    return row
  }

  private touchFollowers(eid: number): void {
    for (const follower of this.followers) follower.touch(eid)
  }

  /** bitECS announces no addition to a prefab, so a prefab's row is made when it is first needed. */
  private row(eid: number): Row | undefined {
    return this.rows.get(eid) ?? (hasComponent(this.world, eid, this.columns) ? this.add(eid) : undefined)
  }

  private set(eid: number, data: unknown): void {
    const row = this.row(eid) as Row
    try {
      for (const [field, value] of Object.entries(parseSome(this.fields, data, '')))
        this.replace(eid, row, field, value)
    } catch (cause) {
      throw new MesoscapeError(eid, this.name, cause)
    }
  }

  private snapshot(eid: number): Record<string, unknown> {
    this.commitDrafts(eid)
    this.row(eid)
    const entries = Object.entries(this.own(eid) as object)
    return Object.fromEntries(
      entries.map(([field, value]) => [field, this.fields[field].byReference ? value : copyOf(value)]),
    )
  }

  private replace(eid: number, row: Row, field: string, value: unknown): void {
    row.drafts?.delete(field)
    this.assign(eid, row, field, value)
  }

  private assign(eid: number, row: Row, field: string, value: unknown): void {
    const overlay = row.overlays?.get(field)
    if (overlay) overlay.own = value
    row.values[field] = overlay ? overlaid(value, overlay.layers) : value
    mark(this.changes, eid, field)
  }

  private read(eid: number, field: string): unknown {
    const row = this.row(eid)
    const value = row && ownValue(row, field)
    if (!row || !isObject(value) || this.fields[field].byReference) return value
    row.drafts ??= new Map()
    const draft = row.drafts.get(field) ?? this.draftOf(eid, field, value)
    row.drafts.set(field, draft)
    return draft.view
  }

  private draftOf(eid: number, field: string, value: object): Draft {
    const refuse = (key: string): void =>
      this.report(new MesoscapeError(eid, this.name, new FieldError(field, `has a list with no part "${key}"`)))
    return new Draft(value, wireOf(this.fields[field]) === 'json', () => mark(this.editedDrafts, eid, field), refuse)
  }

  /**
   * An invalid write to a column is reported, not thrown, since an exception in the render loop would stop the loop.
   */
  private write(eid: number, field: string, value: unknown): void {
    try {
      const [row, schema] = [this.row(eid), this.fields[field]]
      const wire = wireOf(schema)
      if (!row && isBlank(wire, value)) return
      if (!row) throw new FieldError(field, `was written, but the entity has no ${this.name}: add the component first`)
      const [given, own] = [fromWire(schema, wire, value, field), ownValue(row, field)]
      // A deserializer writes every field, changed or not. A URL is written again to retry it.
      const isSame = isObject(given) ? typeof value === 'string' && value === JSON.stringify(own) : given === own
      if (!isSame || (schema.kind === 'asset' && given) || this.editedDrafts.get(eid)?.has(field))
        this.replace(eid, row, field, schema.parse(given, field))
    } catch (cause) {
      this.report(new MesoscapeError(eid, this.name, cause))
    }
  }

  private commitDrafts(eid: number): void {
    const row = this.rows.get(eid)
    const edited = this.editedDrafts.get(eid) ?? []
    this.editedDrafts.delete(eid)
    for (const field of edited) {
      const draft = row?.drafts?.get(field)
      if (!row || !draft) continue
      try {
        this.assign(eid, row, field, this.fields[field].parse(draft.value, field))
        draft.renew()
      } catch (cause) {
        draft.revert(ownValue(row, field) as object)
        this.report(new MesoscapeError(eid, this.name, cause))
      }
    }
  }

  private createColumns(): Columns<ValuesOf<F>> {
    const columns = {}
    for (const field of Object.keys(this.fields)) {
      const column = new Proxy(taggedColumn(wireOf(this.fields[field])), {
        get: (array, key) => (isId(key) ? this.read(Number(key), field) : Reflect.get(array, key)),
        set: (_, key, value) => {
          this.write(isId(key) ? Number(key) : Number.NaN, field, value)
          return true
        },
      })
      const refuse = (): never => {
        throw new TypeError(`${this.name}.${field} is a column: write to ${this.name}.${field}[eid]`)
      }
      Object.defineProperty(columns, field, { enumerable: true, get: () => column, set: refuse })
    }
    return Object.freeze(columns) as Columns<ValuesOf<F>>
  }
}

function ownValue({ values, overlays }: Row, field: string): unknown {
  const overlay = overlays?.get(field)
  return overlay ? overlay.own : values[field]
}

function overlaid(own: unknown, layers: readonly (Overlay | undefined)[]): unknown {
  return layers.reduce((below, over) => (over ? over(below) : below), own)
}

function isId(key: string | symbol): key is string {
  return typeof key === 'string' && !Number.isNaN(Number(key))
}

function mark<K>(marks: Map<number, Set<K>>, eid: number, field: K): void {
  marks.set(eid, (marks.get(eid) ?? new Set<K>()).add(field))
}
