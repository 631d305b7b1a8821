import { messageOf } from '../core/files/download.js'
import type { Fields, ValuesOf } from '../core/schema.js'
import type { Store } from './store.js'
import { type Resource, System, type SystemContext, type Usage } from './system.js'

/** A module that is downloaded when it is first needed. It is code and never changes, so all worlds may share it. */
export class LazyCode<M> {
  loaded?: M
  private readonly download: () => Promise<M>

  constructor(download: () => Promise<M>) {
    this.download = download
  }

  async load(): Promise<void> {
    try {
      this.loaded ??= await this.download()
    } catch (cause) {
      throw new Error(`its code cannot be downloaded: ${messageOf(cause)}`, { cause })
    }
  }
}

export interface LazySystemOptions<M, S> {
  /** Without it the entities get no resources, as on an engine that draws nothing. */
  readonly code?: LazyCode<M>
  build(module: M): S
  readonly after?: readonly string[]
}

/**
 * A system whose code is downloaded when its component first appears. Until then the download is a job of each entity,
 * so `whenReady` waits for it, and a failure is reported like any other and tried again at the next write.
 */
export class LazySystem<M, F extends Fields, R extends Resource<ValuesOf<F>>> {
  readonly name: string
  readonly after: readonly string[]
  private readonly store: Store<F>
  private readonly options: LazySystemOptions<M, System<F, R>>
  private readonly waiting: System<F>
  private built?: System<F, R>

  constructor(context: SystemContext, store: Store<F>, options: LazySystemOptions<M, System<F, R>>) {
    const { code, after = [] } = options
    this.name = store.name
    this.after = after
    this.store = store
    this.options = options
    this.waiting = new System(context, store, (_eid, _life, jobs) => ({
      apply: () =>
        code &&
        jobs.start(
          'code',
          () => code.load(),
          () => {},
        ),
    }))
  }

  get(eid: number): R | undefined {
    return this.built?.get(eid)
  }

  usages(): Iterable<[eid: number, usage: Usage, buildMs: number]> {
    return (this.built ?? this.waiting).usages()
  }

  update(seconds: number): void {
    const { store, options } = this
    if (options.code?.loaded && !this.built) {
      for (const eid of store.entities()) store.renew(eid)
      this.built = options.build(options.code.loaded)
    }
    ;(this.built ?? this.waiting).update(seconds)
  }

  isReady(): boolean {
    return this.built?.isReady() ?? true
  }

  dispose(): void {
    ;(this.built ?? this.waiting).dispose()
  }
}
