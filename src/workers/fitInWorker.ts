import type { Fit, FitOptions } from '../core/fit/fitTexture.js'
import { fitRequestOf } from '../core/fit/fitTexture.js'
import type { Image } from '../core/image.js'
import { WorkerPool } from './pool.js'

/** Finds an endless texture that looks like an example, in a worker. `spectrum.error` and `spectrum.warnings` say how well. */
export async function fitTexture(image: Image, options: FitOptions = {}): Promise<Fit> {
  const { signal = new AbortController().signal, onProgress = () => {} } = options
  const pool = new WorkerPool(1)
  try {
    return await pool.run('runFit', fitRequestOf(image, options), { signal, onProgress })
  } finally {
    pool.dispose()
  }
}
