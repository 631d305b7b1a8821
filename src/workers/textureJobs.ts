import { type Fit, type FitOptions, fitRequestOf } from '../core/fit/fitTexture.js'
import type { Image } from '../core/image.js'
import type { JobOptions } from './pool.js'
import { WorkerPool } from './pool.js'
import type { TaskInput, TaskOutput } from './protocol.js'
import { runnerFor } from './runner.js'
import TextureWorker from './textureWorker.js?worker&inline'

/** Runs one long task in a worker of its own. */
export async function runTextureTask<N extends 'runFit' | 'packMaps'>(
  name: N,
  input: TaskInput<N>,
  options: JobOptions,
): Promise<TaskOutput<N>> {
  const pool = new WorkerPool(1, () =>
    runnerFor(TextureWorker, async () => (await import('./textureTasks.js')).textureTasks),
  )
  try {
    return await pool.run(name, input, options)
  } finally {
    pool.dispose()
  }
}

/** Finds an endless texture that looks like an example, in a worker. `spectrum.error` and `spectrum.warnings` say how well. */
export async function fitTexture(image: Image, options: FitOptions = {}): Promise<Fit> {
  const { signal = new AbortController().signal, onProgress } = options
  return runTextureTask('runFit', fitRequestOf(image, options), { signal, onProgress })
}
