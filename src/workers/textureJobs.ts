import type { GlbOptions } from '../core/export/glb.js'
import { type HypertextureFit, type HypertextureFitOptions, reliefRequestOf } from '../core/fit/fitHypertexture.js'
import { type Fit, type FitOptions, fitRequestOf } from '../core/fit/fitTexture.js'
import type { Image } from '../core/image.js'
import { materialField } from '../core/material/fields.js'
import { OneShotJobs } from './oneShotJobs.js'
import { runnerFor } from './runner.js'
import TextureWorker from './textureWorker.js?worker&inline'

export const textureJobs = /* @__PURE__ */ new OneShotJobs(() =>
  runnerFor(TextureWorker, async () => (await import('./textureTasks.js')).textureTasks),
)

/** Finds an endless texture that looks like an example, in a worker. `spectrum.error` and `spectrum.warnings` say how well. */
export async function fitTexture(image: Image, options: FitOptions = {}): Promise<Fit> {
  return textureJobs.run('runFit', fitRequestOf(image, options), options)
}

/** Finds layers whose relief has the heights and the grain of a height map, or of a photo, in a worker. */
export async function fitHypertexture(image: Image, options: HypertextureFitOptions = {}): Promise<HypertextureFit> {
  return textureJobs.run('runReliefFit', reliefRequestOf(image, options), options)
}

/** A mesh and a baked material as a binary glTF file, made in a worker. */
export async function exportGlb({ signal, ...options }: GlbOptions): Promise<Uint8Array<ArrayBuffer>> {
  // Values that are read from a component may be proxies, which cannot be posted to a worker. Parsing copies them.
  const material = options.material && materialField.parse(options.material, 'material')
  return textureJobs.run('exportGlb', { ...options, material }, { signal })
}
