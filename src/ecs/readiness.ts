import type { Scene } from '@babylonjs/core/scene.js'
import type { Status } from './status.js'

export interface WhenReadyOptions {
  /** Called as loading goes on, with a share that rises to 1. */
  onProgress?(share: number): void
}

const POLL_MS = 8
/** The game's own materials are waited for too, but one that never compiles must not hold the level back for good. */
const FOREIGN_TIMEOUT_MS = 10_000
/** The share of the progress that is left for compiling shaders. */
const COMPILING = 0.1

/** Calls `advance` until no job is left and it says that all is compiled. Then rejects if anything has failed. */
export async function waitUntilReady(
  scene: Scene,
  status: Status,
  advance: () => boolean,
  { onProgress }: WhenReadyOptions,
): Promise<void> {
  const endedBefore = status.ended
  let share = 0
  let readySince: number | undefined
  for (;;) {
    // A material that was ready when it was last drawn says so until the render id changes.
    scene.incrementRenderId()
    const isReady = advance() && status.pending === 0
    readySince = isReady ? (readySince ?? performance.now()) : undefined
    if (readySince !== undefined && (scene.isReady() || performance.now() - readySince > FOREIGN_TIMEOUT_MS)) break
    share = Math.max(
      share,
      ((1 - COMPILING) * [...status.partial.values()].reduce((sum, part) => sum + part, status.ended - endedBefore)) /
        Math.max(status.begun - endedBefore, 1),
    )
    onProgress?.(share)
    await new Promise((resolve) => setTimeout(resolve, POLL_MS))
  }
  onProgress?.(1)
  for (const failure of status.failures) throw failure
}
