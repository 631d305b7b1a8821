import type { Clock } from '../core/flow.js'
import { onAbort } from './lifetime.js'

/** A world's time, and what must run each frame. Whatever does not listen costs nothing while it is idle. */
export class WorldClock implements Clock {
  seconds = 0
  updates = 0
  private readonly listeners = new Set<() => void>()

  /** Calls `listener` at the end of each update, until `life` aborts. */
  listen(life: AbortSignal, listener: () => void): void {
    this.listeners.add(listener)
    onAbort(life, () => this.listeners.delete(listener))
  }

  tick(): void {
    this.updates++
    for (const listener of this.listeners) listener()
  }
}
