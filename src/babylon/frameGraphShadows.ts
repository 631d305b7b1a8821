import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import { colorTasksOf } from './cameras.js'

/**
 * A frame graph draws only the shadow maps that have a task in it, and turns other lights' shadows off. Until the observer
 * that this returns is removed, a generator works under any graph: its map is drawn before the graph runs.
 */
export function keepShadowsInFrameGraph(generator: ShadowGenerator): IObserver {
  const light = generator.getLight()
  const scene = light.getScene()
  return scene.onBeforeRenderTargetsRenderObservable.add(() => {
    const tasks = colorTasksOf(scene).filter(({ disableShadows }) => !disableShadows)
    if (tasks.length === 0 || !scene.shadowsEnabled || !light.shadowEnabled || !light.isEnabled()) return
    const map = generator.getShadowMap() as RenderTargetTexture
    scene.customRenderTargets.push(map)
    // The task's own observer has turned the shadows off by the time that this one runs.
    const observers = tasks.map(({ objectRenderer }) =>
      objectRenderer.onBeforeRenderObservable.add(() => Object.assign(light, { shadowEnabled: true })),
    )
    scene.onAfterRenderObservable.addOnce(() => {
      scene.customRenderTargets.splice(scene.customRenderTargets.indexOf(map) >>> 0, 1)
      for (const observer of observers) observer.remove()
    })
  })
}
