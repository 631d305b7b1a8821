import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { FrameControl, type FrameTimes } from '../../core/budget/frameControl.js'
import type { Budget } from './budget.js'
import '@babylonjs/core/Engines/AbstractEngine/abstractEngine.timeQuery.js'
import '@babylonjs/core/Engines/Extensions/engine.query.js'

/** Times a scene's frames, and turns `targetFrameMs` into a limit on samples. */
export class FrameTimer {
  times: Omit<FrameTimes, 'samples'> = { frameMs: 0, cpuMs: 0 }
  private readonly engine: AbstractEngine
  private readonly budget: Budget
  private readonly observer: IObserver
  private control?: FrameControl
  private began?: number
  private frameMs = 0

  constructor(scene: Scene, budget: Budget) {
    this.engine = scene.getEngine()
    this.budget = budget
    this.observer = this.engine.onBeginFrameObservable.add(() => {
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
    const { engine, frameMs } = this
    const isSteering = this.budget.targetFrameMs < Number.POSITIVE_INFINITY
    if (isSteering && !this.control && engine.getCaps().timerQuery) engine.captureGPUFrameTime(true)
    this.control = isSteering ? (this.control ?? new FrameControl()) : undefined
    const gpuMs =
      (isSteering && engine.getCaps().timerQuery && (engine.getGPUFrameTimeCounter()?.current ?? 0) / 1e6) || undefined
    this.times = { frameMs, cpuMs: performance.now() - (this.began ?? performance.now()), gpuMs }
    if (frameMs > 0 && !globalThis.document?.hidden)
      this.control?.record({ ...this.times, samples }, this.budget.targetFrameMs)
  }

  dispose(): void {
    this.observer.remove()
  }
}
