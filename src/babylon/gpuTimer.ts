import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import '@babylonjs/core/Engines/AbstractEngine/abstractEngine.timeQuery.js'
import '@babylonjs/core/Engines/Extensions/engine.query.js'

/** After this many frames with no new result, the last one no longer says anything about the present. */
const STALE_FRAMES = 30

/** Reads the GPU's time for a frame. Babylon runs one timer query at a time, and repeats its last result meanwhile. */
export class GpuTimer {
  private readonly engine: AbstractEngine
  private readonly observer: IObserver
  private resultCount = 0
  private framesWaited = 0
  private gpuMs?: number

  constructor(engine: AbstractEngine) {
    this.engine = engine
    this.observer = engine.onContextRestoredObservable.add(() => {
      // On WebGL Babylon would wait for ever for the query that was lost with the context.
      if (!engine.isWebGPU) Object.assign(engine, { _gpuFrameTimeToken: null, _currentNonTimestampToken: null })
      this.reset()
    })
  }

  /** Call it once a frame. `gpuMs` is undefined until a result comes, and whenever results stop coming. */
  read(): { gpuMs?: number; isRepeat: boolean } {
    const { engine } = this
    if (!engine.getCaps().timerQuery) return { isRepeat: false }
    const { count = 0, current = 0 } = engine.getGPUFrameTimeCounter() ?? {}
    if (this.framesWaited > STALE_FRAMES) this.reset()
    const isNew = this.framesWaited > 0 && count !== this.resultCount
    // A restored WebGPU device has timing turned off, and so has an engine whose instrumentation is disposed of.
    if (this.framesWaited === 0) engine.captureGPUFrameTime(true)
    if (isNew) this.gpuMs = current / 1e6 || undefined
    this.resultCount = count
    this.framesWaited = isNew ? 1 : this.framesWaited + 1
    return { gpuMs: this.gpuMs, isRepeat: this.gpuMs !== undefined && !isNew }
  }

  /** Forgets the last result. */
  reset(): void {
    this.framesWaited = 0
    this.gpuMs = undefined
  }

  dispose(): void {
    this.observer.remove()
  }
}
