// Hooks into the `ObjectRenderer` that draws the meshes of a render target, or of a frame graph's task.

import type { FrameGraphObjectRendererTask } from '@babylonjs/core/FrameGraph/Tasks/Rendering/objectRendererTask.js'
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { IObserver, Observable } from '@babylonjs/core/Misc/observable.js'
import type { ObjectRenderer } from '@babylonjs/core/Rendering/objectRenderer.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { boundTarget, isInIntermediatePass, objectRendererOf } from '../../babylon/internals.js'
import { generatorOf } from '../../babylon/shadowMaps.js'
import { entryOf } from '../../core/collections.js'
import { SHADOW_CELL } from '../lights/uniforms.js'
import type { Queued } from '../passes/composite/compositor.js'
import { View } from '../view/view.js'
import { boundViewOf, resumerOf } from './boundView.js'
import { activeMeshesOf, onLayersOf } from './cameraHooks.js'
import type { Enqueue, ViewListener } from './viewListener.js'

/** What a renderer's pass asks for: media to queue, and what to do when its meshes are drawn. */
interface PassPlan {
  readonly enqueue?: Enqueue
  readonly afterMeshes?: readonly (() => void)[]
}

/** Tells a listener of a mirror, a probe, a shadow map or any other target that draws the scene. */
export function hookTarget(scene: Scene, listener: ViewListener, target: RenderTargetTexture): IObserver[] {
  return hookRenderer(objectRendererOf(target), target.onBeforeRenderObservable, (pass) => {
    const generator = generatorOf(scene, target)
    // Depth maps draw by a function of their own, and a target is not bound while it checks readiness.
    if ((target.customRenderFunction !== undefined && !generator) || !boundTarget(scene.getEngine())) return {}
    const own = target.getCustomRenderList
    const usual = target.renderList ?? activeMeshesOf(scene, listener.proxies)
    const listed = own?.(pass, usual, usual.length) ?? usual
    const meshes = listener.proxies.withStandIns(listed)
    const afterMeshes: (() => void)[] = []
    if (meshes !== listed) {
      target.getCustomRenderList = () => meshes
      afterMeshes.push(() => Object.assign(target, { getCustomRenderList: own }))
    }
    if (generator) {
      const view = new View(scene, { kind: 'shadow', owner: target, pass }, { width: SHADOW_CELL, height: SHADOW_CELL })
      afterMeshes.push(() => listener.castShadows(view, meshes, generator, resumerOf(scene, true, pass)))
      return { afterMeshes }
    }
    const view = boundViewOf(scene, { kind: 'target', owner: target, pass }, target.ignoreCameraViewport)
    return { afterMeshes, enqueue: listener.prepare(view, meshes, resumerOf(scene, target.ignoreCameraViewport, pass)) }
  })
}

/** Tells a listener of each camera that a frame graph's task draws with. */
export function hookTask(
  scene: Scene,
  listener: ViewListener,
  { objectRenderer }: FrameGraphObjectRendererTask,
): IObserver[] {
  // Two tasks may share a camera, and one task draws both cameras of a rig. Each pair has its own history.
  const owners = new Map<unknown, object>()
  return hookRenderer(objectRenderer, objectRenderer.onBeforeRenderObservable, () => {
    if (!isInIntermediatePass(scene) || !objectRenderer.renderMeshes) return {}
    const camera = scene.activeCamera
    const listed = listener.proxies.withStandIns(objectRenderer.renderList ?? scene.meshes)
    const view = boundViewOf(scene, { kind: 'camera', owner: entryOf(owners, camera, () => ({})), pass: 0 })
    const meshes = objectRenderer.forceLayerMaskCheck ? onLayersOf(camera, listed) : listed
    return { enqueue: listener.prepare(view, meshes, resumerOf(scene)) }
  })
}

/** The media are marched before the renderer fills its queue, since the scene's depth pass would spoil its instance lists. */
function hookRenderer(
  renderer: ObjectRenderer,
  start: Observable<number>,
  planFor: (pass: number) => PassPlan,
): IObserver[] {
  let plan: PassPlan = {}
  let queued: Queued | undefined
  return [
    start.add((pass) => {
      plan = planFor(pass)
    }),
    renderer.onBeforeRenderingManagerRenderObservable.add(() => {
      queued = plan.enqueue?.(renderer.renderingManager)
      if (queued?.isComplete === false) renderer.resetRefreshCounter()
    }),
    renderer.onAfterRenderingManagerRenderObservable.add(() => {
      const { afterMeshes = [] } = plan
      queued?.finish()
      queued = undefined
      plan = {}
      for (const action of afterMeshes) action()
    }),
  ]
}
