import type { WorldClock } from '../../ecs/clock.js'

/** Spreads heavy steps over updates: one in each, in the order in which they were first asked for. */
export class Turns {
  private readonly clock: WorldClock
  /** The update in which each last asked. */
  private readonly waiting = new Map<object, number>()
  private takenIn = -1

  constructor(clock: WorldClock) {
    this.clock = clock
  }

  /** Whether `asker` may take its step now. It keeps its place for as long as it asks in every update. */
  take(asker: object): boolean {
    const { updates } = this.clock
    this.waiting.set(asker, updates)
    for (const [other, asked] of this.waiting) if (asked < updates - 1) this.waiting.delete(other)
    if (this.takenIn === updates || this.waiting.keys().next().value !== asker) return false
    this.takenIn = updates
    return this.waiting.delete(asker)
  }
}

const turns = new WeakMap<WorldClock, Turns>()

/** All the props of a world share one. */
export function turnsOf(clock: WorldClock): Turns {
  if (!turns.has(clock)) turns.set(clock, new Turns(clock))
  return turns.get(clock) as Turns
}
