import { SceneInstrumentation } from '@babylonjs/core/Instrumentation/sceneInstrumentation.js'

/** Renders a frame, and gives its picture and its number of draws. */
export function renderCounting({ scene, render }) {
  const instrumentation = new SceneInstrumentation(scene)
  const picture = render()
  const draws = instrumentation.drawCallsCounter.current
  instrumentation.dispose()
  return { picture, draws }
}
