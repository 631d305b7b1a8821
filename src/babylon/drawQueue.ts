import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from './sceneState.js'

const stateOf = /* @__PURE__ */ perScene('draw queue', () => ({ isStale: false, wasFrozen: false }))

/** Makes a new mesh, which comes and goes as the game runs, behave the same however the game has tuned its scene. */
export function markAsStreamed(mesh: Mesh): void {
  const scene = mesh.getScene()
  // A raised `performancePriority` would leave it unculled, unpickable and with stale bounds.
  Object.assign(mesh, { alwaysSelectAsActiveMesh: false, isPickable: true, doNotSyncBoundingInfo: false })
  // A mesh that is frozen before its first draw never learns which of its faces are the front ones.
  mesh._freeze = () => {}
  mesh.onEnabledStateChangedObservable.add(() => requeueMeshes(scene))
  mesh.onDisposeObservable.add(() => requeueMeshes(scene))
  requeueMeshes(scene)
}

/**
 * After `freezeActiveMeshes`, and at the aggressive `performancePriority`, Babylon keeps its draw queue from frame to
 * frame. This has it queue the meshes once more.
 */
function requeueMeshes(scene: Scene): void {
  if (scene.isDisposed || !(scene._activeMeshesFrozen || scene.renderingManager.maintainStateBetweenFrames)) return
  const state = stateOf(scene)
  if (state.isStale) return
  state.isStale = true
  scene.onBeforeCameraRenderObservable.addOnce(() => {
    const { renderingManager, skipFrustumClipping } = scene
    state.isStale = false
    if (renderingManager.maintainStateBetweenFrames) {
      renderingManager.maintainStateBetweenFrames = false
      renderingManager.reset()
      renderingManager.maintainStateBetweenFrames = true
    }
    if (!scene._activeMeshesFrozen) return
    // Babylon evaluates a frozen list that is empty. The list must then last wherever the camera turns.
    scene.getActiveMeshes().reset()
    scene.skipFrustumClipping = true
    scene.onAfterActiveMeshesEvaluationObservable.addOnce(() => Object.assign(scene, { skipFrustumClipping }))
  })
}

/** Call it once a frame. Freezing drops the meshes that are out of view, as does disposing of any mesh while frozen. */
export function keepFrozenMeshesQueued(scene: Scene): void {
  const state = stateOf(scene)
  const isFrozen = scene._activeMeshesFrozen
  if (isFrozen && (!state.wasFrozen || scene.getActiveMeshes().length === 0)) requeueMeshes(scene)
  state.wasFrozen = isFrozen
}
