import type { Scene } from '@babylonjs/core/scene.js'
import type { Status } from './status.js'

export interface WhenReadyOptions {
  /** Called as loading goes on, with a share that rises to 1. */
  onProgress?(share: number): void
}

/** What is done again and again while a world loads. */
export interface Loading {
  update(): void
  /** Whether all is compiled. Asking is what starts a shader compiling. */
  isReady(): boolean
}

const POLL_MS = 8
/** While jobs are left, each step rests this many times as long as it took, which leaves the cores to the workers. */
const [UPDATE_REST, ASKING_REST] = [3, 16]
/** A step that compiles shaders is slow only once, so no rest is longer than this. */
const [LONGEST_UPDATE_REST_MS, LONGEST_ASKING_REST_MS] = [32, 1000]
/** The game's own materials are waited for too, but one that never compiles must not hold the level back for good. */
const FOREIGN_TIMEOUT_MS = 10_000
/** The share of the progress that is left for compiling shaders. */
const COMPILING = 0.1

/** Updates until no job is left and all is compiled. Then rejects if anything has failed. */
export async function waitUntilReady(
  scene: Scene,
  status: Status,
  loading: Loading,
  { onProgress }: WhenReadyOptions,
): Promise<void> {
  const endedBefore = status.ended
  let share = 0
  let readySince: number | undefined
  let askAt = 0
  for (;;) {
    const start = performance.now()
    // A material that was ready when it was last drawn says so until the render id changes.
    scene.incrementRenderId()
    loading.update()
    const updated = performance.now()
    let isReady = false
    if (status.pending === 0 || updated >= askAt) {
      isReady = loading.isReady() && status.pending === 0
      askAt = updated + Math.min(ASKING_REST * (performance.now() - updated), LONGEST_ASKING_REST_MS)
    }
    readySince = isReady ? (readySince ?? performance.now()) : undefined
    if (readySince !== undefined && (scene.isReady() || performance.now() - readySince > FOREIGN_TIMEOUT_MS)) break
    share = Math.max(
      share,
      ((1 - COMPILING) * [...status.partial.values()].reduce((sum, part) => sum + part, status.ended - endedBefore)) /
        Math.max(status.begun - endedBefore, 1),
    )
    onProgress?.(share)
    const rest = status.pending > 0 ? Math.min(UPDATE_REST * (updated - start), LONGEST_UPDATE_REST_MS) : 0
    await new Promise((resolve) => setTimeout(resolve, Math.max(rest, POLL_MS)))
  }
  onProgress?.(1)
  for (const failure of status.failures) throw failure
}
