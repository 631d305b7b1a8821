/** In radians per second, and as a share of the damping at which it would no longer swing. */
const [FREQUENCY, DAMPING] = [13, 0.3]
const [LONGEST_STEP, LONGEST_FRAME] = [1 / 240, 0.25]
/** Below this lag it has come to rest. */
const AT_REST = 1e-3

/** Numbers that follow others on a damped spring. */
export class Lag {
  /** How far each trails, scaled so that for steady motion it is minus the change per second. */
  readonly trail: number[]
  private readonly places: number[]
  private readonly speeds: number[]
  private targets: number[]

  constructor(targets: ArrayLike<number>) {
    this.targets = Array.from(targets)
    this.places = Array.from(targets)
    this.speeds = this.places.map(() => 0)
    this.trail = this.places.map(() => 0)
  }

  /** The targets have moved evenly to these within `seconds`. */
  follow(targets: ArrayLike<number>, seconds: number): void {
    if (seconds <= 0) return
    const { places, speeds, trail } = this
    const steps = Math.ceil(Math.min(seconds, LONGEST_FRAME) / LONGEST_STEP)
    const step = Math.min(seconds, LONGEST_FRAME) / steps
    this.targets.forEach((from, i) => {
      const stride = (targets[i] - from) / steps
      for (let done = 0; done < steps; done++) {
        speeds[i] += step * FREQUENCY * (FREQUENCY * (from + done * stride - places[i]) - 2 * DAMPING * speeds[i])
        places[i] += step * speeds[i]
      }
      trail[i] = ((places[i] - targets[i]) * FREQUENCY) / (2 * DAMPING)
      if (stride === 0 && Math.abs(trail[i]) + Math.abs(speeds[i]) < AT_REST) trail[i] = 0
    })
    this.targets = Array.from(targets)
  }
}
