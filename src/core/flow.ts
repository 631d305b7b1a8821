import type { Vec3 } from './schema.js'
import { add } from './vector.js'

/** A world's time, in seconds. */
export interface Clock {
  readonly seconds: number
}

/** An animated noise's accumulated offsets: along its time axis, and through space. */
export interface Phase {
  readonly time: number
  readonly drift: Vec3
}

export interface Rates {
  readonly speed: number
  readonly drift: Vec3
}

export function isFlowing({ speed, drift }: Rates): boolean {
  return speed !== 0 || drift.some((part) => part !== 0)
}

/** Integrates a noise's `speed` and `drift` over time, so that the animation stays continuous when either changes. */
export class Flow {
  private readonly clock: Clock
  private since = 0
  private start: Phase = { time: 0, drift: [0, 0, 0] }
  private rates: Rates = { speed: 0, drift: [0, 0, 0] }

  constructor(clock: Clock) {
    this.clock = clock
  }

  get phase(): Phase {
    const elapsed = this.clock.seconds - this.since
    return {
      time: this.start.time + elapsed * this.rates.speed,
      drift: add(this.start.drift, this.rates.drift, elapsed),
    }
  }

  setRates({ speed, drift }: Rates): void {
    this.start = this.phase
    this.since = this.clock.seconds
    this.rates = { speed, drift }
  }
}
