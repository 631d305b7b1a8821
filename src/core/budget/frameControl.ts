import { clamp } from '../scalar.js'

export interface FrameTimes {
  /** From the last frame's start to this one's. */
  readonly frameMs: number
  /** The part of that which the game's own thread was busy. */
  readonly cpuMs: number
  /** What the GPU took, where it can tell. */
  readonly gpuMs?: number
  /** Set while `gpuMs` is an earlier result over again. A new result times the frame in which the last one came. */
  readonly isRepeat?: boolean
  readonly samples: number
}

/** After a change, this many frames are still in flight. The median of the next few measurements is judged. */
const [IN_FLIGHT, WINDOW] = [2, 3]
/** Times between these shares of the target are left alone, and changes aim between them. */
const [FAST, AIM, SLOW] = [0.8, 0.93, 1.06]
const [FIRST_WAIT, LONGEST_WAIT] = [120, 3840]
const REFRESH_RATES = [30, 48, 50, 60, 72, 75, 90, 100, 120, 144, 165, 240]
const FEWEST_SAMPLES = 1e4

/** Steers a limit on samples so that frames take a target time. */
export class FrameControl {
  limit = Number.POSITIVE_INFINITY
  /** Set while fewer samples would not make frames faster: the time that they take. */
  floorMs?: number
  private times: FrameTimes[] = []
  private framesSinceChange = 0
  /** `framesSinceChange` when the measurement that is under way began. */
  private measuredFrame = 0
  /** Where a run of cuts began. */
  private beforeCuts?: { limit: number; samples: number; ms: number }
  /** What held before the last raise. */
  private beforeRaise?: { limit: number; ms: number }
  /** After a raise that went too far, no other is tried for a while, unless frames get much faster. */
  private rest = { frames: 0, ms: 0 }
  private wait = FIRST_WAIT

  record(times: FrameTimes, targetMs: number): void {
    this.rest.frames--
    this.framesSinceChange++
    if (times.isRepeat) return
    const isOutdated = this.measuredFrame < IN_FLIGHT
    this.measuredFrame = this.framesSinceChange
    if (isOutdated || (this.times.push(times) < WINDOW && !doAgree(this.times))) return
    const median = (of: (each: FrameTimes) => number): number => this.times.map(of).sort((a, b) => a - b)[WINDOW >> 1]
    const isTimed = this.times.every(({ gpuMs }) => gpuMs !== undefined)
    const [ms, cpuMs, samples] = [
      median((each) => (isTimed ? (each.gpuMs as number) : each.frameMs)),
      median((each) => each.cpuMs),
      median((each) => each.samples),
    ]
    this.times = []
    if (this.floorMs !== undefined && (ms < FAST * this.floorMs || this.floorMs < targetMs)) this.floorMs = undefined
    const goal = Math.max(targetMs, this.floorMs ?? 0, isTimed ? 0 : cpuMs / AIM)
    if (ms > SLOW * goal) this.cut(ms, goal, samples)
    else this.raise(ms, goal, samples, !isTimed && isOnRefresh(ms))
  }

  private cut(ms: number, goal: number, samples: number): void {
    const { beforeRaise, beforeCuts } = this
    this.beforeRaise = undefined
    if (beforeRaise) {
      this.rest = { frames: this.wait, ms: beforeRaise.ms }
      this.wait = Math.min(2 * this.wait, LONGEST_WAIT)
      this.set(beforeRaise.limit)
    } else if (beforeCuts && samples < beforeCuts.samples / 8 && ms > 0.9 * beforeCuts.ms) {
      // The display, or something other than marching, sets the pace.
      this.floorMs = ms
      this.beforeCuts = undefined
      this.set(beforeCuts.limit)
    } else if (samples > 0) {
      if (!beforeCuts || ms < 0.9 * beforeCuts.ms) this.beforeCuts = { limit: this.limit, samples, ms }
      const isStuck = beforeCuts === this.beforeCuts
      this.rest = { frames: FIRST_WAIT, ms: AIM * goal }
      this.set(Math.min(this.limit, samples) * clamp(((AIM * goal) / ms) ** 1.2, 0.2, isStuck ? 0.6 : 0.9))
    }
  }

  /** Under vsync a frame's time hides how much of it was spare, so more is tried now and then. */
  private raise(ms: number, goal: number, samples: number, isSynced: boolean): void {
    const hasRisen = this.beforeRaise !== undefined
    this.beforeCuts = this.beforeRaise = undefined
    const isResting = isSynced && this.rest.frames > 0 && ms > FAST * Math.min(this.rest.ms, goal)
    if (isResting || samples < 0.5 * this.limit || (ms >= FAST * goal && !isSynced)) return
    if (hasRisen) this.wait = FIRST_WAIT
    this.beforeRaise = { limit: this.limit, ms }
    this.set(this.limit * clamp((AIM * goal) / ms, hasRisen && isSynced ? 1.4 : 1.15, 2))
  }

  private set(limit: number): void {
    this.limit = Math.max(limit, FEWEST_SAMPLES)
    this.framesSinceChange = this.measuredFrame = 0
  }
}

/** Timer results can be many frames apart, and a third could hardly move the median of two that agree. */
function doAgree([first, second]: readonly FrameTimes[]): boolean {
  return first.gpuMs !== undefined && second?.gpuMs !== undefined && Math.abs(first.gpuMs / second.gpuMs - 1) < 0.05
}

function isOnRefresh(ms: number): boolean {
  return REFRESH_RATES.some((rate) => Math.abs((ms * rate) / 1000 - 1) < 0.02)
}
