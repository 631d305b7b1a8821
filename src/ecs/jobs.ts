import { MesoscapeError } from './error.js'
import type { Status } from './status.js'

/** Thrown by an attempt that needs what another job will give. It is no failure: the next update tries again. */
export class NotYet extends Error {}

interface Slot {
  /** Aborts the job that is under way. */
  running?: AbortController
  /** Frees the result that is in use. */
  inUse?: AbortController
  failure?: MesoscapeError
}

/**
 * The work of one component of one entity, in named slots. A job's signal aborts when its result is no longer wanted,
 * so one signal both cancels the work and frees what it made.
 */
export class Jobs {
  readonly entity: number
  /** How long the last job that had to wait took. */
  lastMs = 0
  private readonly component: string
  private readonly status: Status
  private readonly slots = new Map<string, Slot>()

  constructor(entity: number, component: string, status: Status) {
    this.entity = entity
    this.component = component
    this.status = status
  }

  /** Replaces the slot's job. The slot's last result stays in use until this one succeeds. */
  start<T>(
    name: string,
    work: (signal: AbortSignal) => T | Promise<T>,
    use: (result: T, signal: AbortSignal) => void,
  ): void {
    const slot = this.reset(name)
    const job = new AbortController()
    const end = (): boolean => {
      if (slot.running !== job) return false
      slot.running = undefined
      this.status.ended++
      return true
    }
    const fail = (cause: unknown): void => {
      job.abort()
      this.fail(name, cause)
    }
    const succeed = (result: T): void => {
      if (!end()) return
      slot.inUse?.abort()
      slot.inUse = job
      try {
        use(result, job.signal)
      } catch (cause) {
        fail(cause)
      }
    }
    slot.running = job
    this.status.begun++
    try {
      const result = work(job.signal)
      if (result instanceof Promise) this.timed(result).then(succeed, (cause) => end() && fail(cause))
      else succeed(result)
    } catch (cause) {
      if (end()) fail(cause)
    }
  }

  /** Runs `action` now. If it throws, that is reported, and stands until the slot's next success. */
  attempt(name: string, action: () => void): void {
    const standing = this.slots.get(name)?.failure
    try {
      action()
      if (standing) this.reset(name)
    } catch (cause) {
      if (cause instanceof NotYet) return
      // A fault that comes back every frame is reported once.
      if (standing?.message !== new MesoscapeError(this.entity, this.component, cause).message) this.fail(name, cause)
    }
  }

  isRunning(name: string): boolean {
    return this.slots.get(name)?.running !== undefined
  }

  /** Cancels the slot's job and frees its result. */
  clear(name: string): void {
    if (!this.slots.has(name)) return
    const { inUse } = this.reset(name)
    this.slots.delete(name)
    inUse?.abort()
  }

  dispose(): void {
    for (const name of [...this.slots.keys()].reverse()) this.clear(name)
  }

  private async timed<T>(work: Promise<T>): Promise<T> {
    const start = performance.now()
    const result = await work
    this.lastMs = performance.now() - start
    return result
  }

  /** Reports a failure, which stands until the slot's next job. */
  fail(name: string, cause: unknown): void {
    const failure = new MesoscapeError(this.entity, this.component, cause)
    this.reset(name).failure = failure
    this.status.failures.add(failure)
    this.status.report(failure)
  }

  private reset(name: string): Slot {
    const slot = this.slots.get(name) ?? {}
    this.slots.set(name, slot)
    const { running, failure } = slot
    slot.running = slot.failure = undefined
    if (failure) this.status.failures.delete(failure)
    if (running) this.status.ended++
    running?.abort()
    return slot
  }
}
