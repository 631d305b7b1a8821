import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { multiviewEyesOf } from '../../babylon/cameras.js'
import { areActiveMeshesFrozen } from '../../babylon/internals.js'
import type { MediumProxies } from '../media/mediumProxies.js'
import type { Queued } from '../passes/composite/compositor.js'
import { boundViewOf, resumerOf } from './boundView.js'
import type { ViewListener } from './viewListener.js'

/** Tells a listener of each camera that the scene's own loop draws, and with multiview of each of its eyes. */
export function hookCameras(scene: Scene, listener: ViewListener): IObserver[] {
  // The scene announces its render targets once a frame and once more per camera; only the latter is a view.
  let isCameraPending = false
  const queued: (Queued | undefined)[] = []
  const finish = (): void => {
    for (const each of queued.splice(0)) each?.finish()
  }
  const prepare = (): void => {
    const eyes = multiviewEyesOf(scene.activeCamera as Camera)
    const meshes = activeMeshesOf(scene, listener.proxies)
    for (const [eye, owner] of (eyes ?? [scene.activeCamera as Camera]).entries()) {
      if (eyes) scene.setTransformMatrix(owner.getViewMatrix(), owner.getProjectionMatrix())
      const view = boundViewOf(scene, { kind: 'camera', owner, pass: 0, eye, isOnScreen: true }, eyes !== undefined)
      queued.push(listener.prepare(view, meshes, resumerOf(scene, eyes !== undefined))?.(scene.renderingManager))
    }
    if (eyes) scene.updateTransformMatrix()
  }
  return [
    scene.onBeforeCameraRenderObservable.add(() => {
      isCameraPending = true
    }),
    scene.onAfterRenderTargetsRenderObservable.add(() => {
      // A frame that has thrown leaves its quads behind.
      finish()
      if (isCameraPending && !scene.frameGraph) prepare()
      isCameraPending = false
    }),
    scene.onAfterDrawPhaseObservable.add(finish),
  ]
}

/** What the active camera is about to draw. */
export function activeMeshesOf(scene: Scene, proxies: MediumProxies): AbstractMesh[] {
  const { data, length } = scene.getActiveMeshes()
  const active = scene.frameGraph ? onLayersOf(scene.activeCamera, scene.meshes) : data.slice(0, length)
  // Media that have been added or have come into view since the freeze are not on the list.
  return areActiveMeshesFrozen(scene)
    ? [...new Set(active.concat(onLayersOf(scene.activeCamera, proxies.meshes)))]
    : active
}

export function onLayersOf(camera: Camera | null, meshes: readonly AbstractMesh[]): AbstractMesh[] {
  return meshes.filter(({ layerMask }) => !camera || (layerMask & camera.layerMask) !== 0)
}
