import type { World } from 'bitecs'
import { hasComponent, Prefab } from 'bitecs'
import type { schemas } from '../components/index.js'
import type { Fields, ValuesOf } from '../core/schema.js'
import { Jobs } from './jobs.js'
import type { Status } from './status.js'
import type { Store } from './store.js'

/** What a system keeps for one entity. */
export interface Resource<V> {
  /** Follows the component's values. `changed` names those written since the last call: at first, all of them. */
  apply(values: Readonly<V>, changed: ReadonlySet<keyof V>): void
  /** Runs every frame. Without it an idle entity costs nothing. */
  tick?(seconds: number): void
  /** False while it waits for something other than a job, such as a shader. Throws if that will never come. */
  isReady?(): boolean
  measure?(): Usage
}

/** What a resource holds. Entities may share the things in `resources`. */
export interface Usage {
  readonly resources: readonly ({ readonly bytes: number } | undefined)[]
  readonly chunks?: number
  /** What the user should know, such as that a volume had to be coarsened. */
  readonly note?: string
}

/** Makes an entity's resource. `life` aborts when the entity loses the component. */
export type CreateResource<R> = (eid: number, life: AbortSignal, jobs: Jobs) => R

export interface SystemContext {
  readonly world: World
  readonly status: Status
}

interface Cache {
  /** Frees what nobody uses. `isLast` is set when the system is disposed of. */
  sweep(isLast?: boolean): void
}

export interface SystemOptions {
  /** The components whose systems must have run before it in each update. */
  readonly after?: readonly (keyof typeof schemas)[]
  /** Resources that its entities share. Those that have lost their last user are freed after each update. */
  readonly caches?: readonly Cache[]
}

interface Entry<R> {
  readonly life: AbortController
  readonly jobs: Jobs
  resource?: R
}

/** Keeps a resource for each entity that has a component: what appeared, what changed, what left. */
export class System<F extends Fields, R extends Resource<ValuesOf<F>> = Resource<ValuesOf<F>>> {
  /** Its component's name. */
  readonly name: string
  readonly after: readonly string[]
  private readonly context: SystemContext
  private readonly store: Store<F>
  private readonly create: CreateResource<R>
  private readonly caches: readonly Cache[]
  private readonly entries = new Map<number, Entry<R>>()
  private readonly ticking = new Set<Entry<R>>()

  constructor(
    context: SystemContext,
    store: Store<F>,
    create: CreateResource<R>,
    { after = [], caches = [] }: SystemOptions = {},
  ) {
    this.name = store.name
    this.after = after
    this.context = context
    this.store = store
    this.create = create
    this.caches = caches
    store.onRemoved = (eid) => this.remove(eid)
  }

  get(eid: number): R | undefined {
    return this.entries.get(eid)?.resource
  }

  *resources(): Iterable<[eid: number, resource: R]> {
    for (const [eid, { resource }] of this.entries) if (resource) yield [eid, resource]
  }

  *usages(): Iterable<[eid: number, usage: Usage, buildMs: number]> {
    for (const [eid, { resource, jobs }] of this.entries)
      if (resource?.measure) yield [eid, resource.measure(), jobs.lastMs]
  }

  update(seconds: number): void {
    this.applyChanges()
    for (const { jobs, resource } of this.ticking) jobs.attempt('tick', () => resource?.tick?.(seconds))
    for (const cache of this.caches) cache.sweep()
  }

  applyChanges(): void {
    for (const [eid, changed] of this.store.takeChanges()) {
      const values = this.store.get(eid)
      if (!values || hasComponent(this.context.world, eid, Prefab)) continue
      const entry = this.entries.get(eid) ?? this.add(eid)
      entry.jobs.attempt('apply', () => {
        entry.resource ??= this.create(eid, entry.life.signal, entry.jobs)
        if (entry.resource.tick) this.ticking.add(entry)
        entry.resource.apply(values, changed)
      })
    }
  }

  /** Asks every resource, since asking is what starts a shader compiling. */
  isReady(): boolean {
    let isReady = true
    for (const { jobs, resource } of this.entries.values()) {
      jobs.attempt('ready', () => {
        if (resource?.isReady?.() === false) isReady = false
      })
    }
    return isReady
  }

  dispose(): void {
    this.store.dispose()
    for (const cache of this.caches) cache.sweep(true)
  }

  private add(eid: number): Entry<R> {
    const entry = { life: new AbortController(), jobs: new Jobs(eid, this.store.name, this.context.status) }
    this.entries.set(eid, entry)
    return entry
  }

  private remove(eid: number): void {
    const entry = this.entries.get(eid)
    if (!entry) return
    this.entries.delete(eid)
    this.ticking.delete(entry)
    entry.jobs.dispose()
    entry.life.abort()
  }
}
