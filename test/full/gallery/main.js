import { report } from './report.js'

/** Enough for every pixel of a medium at half resolution to get a ray of its own. */
const FRAMES = 4

const query = new URLSearchParams(location.search)

const encode = ({ width, height, data }) => ({ width, height, data: [...data] })

async function settle(stage) {
  for (let frame = 1; frame < FRAMES; frame++) await stage.shoot()
  return encode(await stage.shoot())
}

/** Reports the engine, then each exhibit's picture and sample count. `?controls` adds a picture without its subject. */
async function drawGallery() {
  // Imported late, so that a module that fails to load is reported too.
  const { createEngine, createStage } = await import('../../support/stage.ts')
  const { EXHIBITS } = await import('./exhibits.js')
  const { AbstractEngine } = await import('@babylonjs/core/Engines/abstractEngine.js')

  const engine = await createEngine(query.get('backEnd'))
  const canvas = document.body.appendChild(engine.getRenderingCanvas())
  // A canvas gives only the kind of context that it already has.
  const backEnd = ['webgl2', 'webgpu'].find((kind) => canvas.getContext(kind))
  await report({ engine: { backEnd, babylon: AbstractEngine.Version, userAgent: navigator.userAgent } })

  for (const name of query.getAll('exhibit')) {
    const stage = await createStage(backEnd, { engine, size: 64, autoUpdate: false })
    try {
      stage.meso.onError.add((error) => console.error(error))
      const removeSubject = await EXHIBITS[name](stage)
      await stage.meso.whenReady()
      // Each driver filters anisotropically in its own way, and Mesa 22 leaves speckles where a shader branches.
      for (const texture of stage.scene.textures) texture.anisotropicFilteringLevel = 1
      // One fixed step, so that what moves is at the same phase in every browser.
      stage.meso.update(0.5)
      const picture = await settle(stage)
      const samples = await stage.meso.countSamples()
      let control
      if (query.has('controls')) {
        removeSubject()
        control = await settle(stage)
      }
      await stage.dispose()
      await report({ name, picture, samples, control })
    } catch (error) {
      console.error(error)
      await stage.dispose()
      await report({ name })
    }
  }
}

drawGallery().then(
  () => report({ isDone: true }),
  (error) => report({ failure: `${error}\n${error?.stack ?? ''}` }),
)
