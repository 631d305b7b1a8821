import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { GpuTimer } from '../../babylon/gpuTimer.js'
import { FrameControl, type FrameTimes } from '../../core/budget/frameControl.js'
import type { Budget } from './budget.js'

/** Times a scene's frames, and turns `targetFrameMs` into a limit on samples. */
export class FrameTimer {
  times: Omit<FrameTimes, 'samples'> = { frameMs: 0, cpuMs: 0 }
  private readonly gpuTimer: GpuTimer
  private readonly budget: Budget
  private readonly observer: IObserver
  private control?: FrameControl
  private began?: number
  private frameMs = 0

  constructor(scene: Scene, budget: Budget) {
    const engine = scene.getEngine()
    this.gpuTimer = new GpuTimer(engine)
    this.budget = budget
    this.observer = engine.onBeginFrameObservable.add(() => {
      const now = performance.now()
      this.frameMs = now - (this.began ?? now)
      this.began = now
    })
  }

  get limit(): number {
    const steered = this.budget.targetFrameMs === Number.POSITIVE_INFINITY ? undefined : this.control?.limit
    return Math.min(this.budget.samplesPerFrame, steered ?? Number.POSITIVE_INFINITY)
  }

  get floorMs(): number | undefined {
    return this.control?.floorMs
  }

  endFrame(samples: number): void {
    const { gpuTimer, frameMs } = this
    const isSteering = this.budget.targetFrameMs < Number.POSITIVE_INFINITY
    if (!isSteering) gpuTimer.reset()
    this.control = isSteering ? (this.control ?? new FrameControl()) : undefined
    const gpuTime = isSteering ? gpuTimer.read() : undefined
    this.times = { frameMs, cpuMs: performance.now() - (this.began ?? performance.now()), ...gpuTime }
    if (frameMs > 0 && !globalThis.document?.hidden)
      this.control?.record({ ...this.times, samples }, this.budget.targetFrameMs)
  }

  dispose(): void {
    this.observer.remove()
    this.gpuTimer.dispose()
  }
}
