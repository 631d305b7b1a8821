import type { Scene } from '@babylonjs/core/scene.js'
import { onAbort } from '../../ecs/lifetime.js'

/**
 * Calls `action` after the game has moved its things and before shadow maps are drawn, until `life` aborts. With
 * `isFirst` it comes before the other such actions.
 */
export function beforeShadowMaps(scene: Scene, life: AbortSignal, action: () => void, isFirst = false): void {
  const observers = [
    scene.onBeforeCameraRenderObservable.add(() => scene.frameGraph || action(), undefined, isFirst),
    scene.onBeforeRenderTargetsRenderObservable.add(() => scene.frameGraph && action(), undefined, isFirst),
  ]
  onAbort(life, () => {
    for (const observer of observers) observer.remove()
  })
}
