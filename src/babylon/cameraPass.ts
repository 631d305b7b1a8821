import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { objectRendererTasksOf } from './cameras.js'
import { perScene } from './sceneState.js'
import { ShaderPlugin } from './shaderPlugin.js'

/** One camera's own drawing of one frame, as opposed to that of a shadow map, a mirror or any other target. */
export interface CameraPass {
  /** What Babylon has queued for it. */
  readonly meshes: readonly AbstractMesh[]
  /** Whether it draws two eyes at once. The scene's matrices are then those of only one. */
  readonly isMultiview: boolean
}

const latestIn = /* @__PURE__ */ perScene('camera pass', () => ({
  frameId: -1,
  passId: -1,
  camera: null as object | null,
  // A weak reference lasts while the frame is drawn, and then lets go of meshes that may be disposed of.
  pass: undefined as WeakRef<CameraPass> | undefined,
}))

/**
 * Leaves a mesh out of a camera's pass whenever `isSkipped` says so. Doing that as late as the draw keeps the mesh among
 * the active meshes, which other targets draw too, and works while those are frozen and under a frame graph.
 */
export function skipInCameraPass(mesh: Mesh, isSkipped: (pass: CameraPass) => boolean): void {
  const { render } = mesh
  // Babylon's caches can hold a mesh after its disposal, and must not keep its whole world alive through `isSkipped`.
  mesh.onDisposeObservable.addOnce(() => Object.assign(mesh, { render }))
  mesh.render = (subMesh, enableAlphaMode, replacement) => {
    const pass = cameraPassOf(mesh.getScene())
    return pass && !replacement && isSkipped(pass) ? mesh : render.call(mesh, subMesh, enableAlphaMode, replacement)
  }
}

const hidings = new WeakMap<AbstractMesh, (pass: CameraPass) => boolean>()

/** Like `skipInCameraPass`, for a mesh that is skipped because the camera cannot see it. */
export function hideInCameraPass(mesh: Mesh, isHidden: (pass: CameraPass) => boolean): void {
  hidings.set(mesh, isHidden)
  mesh.onDisposeObservable.addOnce(() => hidings.delete(mesh))
  skipInCameraPass(mesh, isHidden)
}

/** Whether the camera that is about to draw will leave a mesh out as hidden. A frame graph has not queued its meshes by then. */
export function isHiddenFromCamera(mesh: AbstractMesh): boolean {
  const isHidden = hidings.get(mesh)
  const pass = isHidden && !mesh.getScene().frameGraph && cameraPassOf(mesh.getScene())
  return pass ? isHidden(pass) : false
}

/** The camera's pass that is being drawn, if that is what is being drawn. */
export function cameraPassOf(scene: Scene): CameraPass | undefined {
  const latest = latestIn(scene)
  const [frameId, passId, camera] = [scene.getFrameId(), scene.getEngine().currentRenderPassId, scene.activeCamera]
  if (!camera || scene.getEngine().snapshotRendering) return undefined
  if (frameId === latest.frameId && passId === latest.passId && camera === latest.camera) return latest.pass?.deref()
  const renderer = scene.frameGraph
    ? objectRendererTasksOf(scene).find((task) => task.objectRenderer.renderPassIds.includes(passId))?.objectRenderer
    : passId === (camera.outputRenderTarget ?? camera).renderPassId && scene
  const queued = renderer ? renderer.getActiveMeshes() : undefined
  const pass = queued && { meshes: queued.data.slice(0, queued.length), isMultiview: camera.rigCameras.length > 0 }
  Object.assign(latest, { frameId, passId, camera, pass: pass && new WeakRef(pass) })
  return pass
}

/** Their public getters would create them. */
const DRAW_EVENTS = [
  '_onBeforeRenderObservable',
  '_onBeforeBindObservable',
  '_onBeforeDrawObservable',
  '_onAfterRenderObservable',
]

/** Whether a mesh is one draw by one of Babylon's own materials, with nothing that the game or Babylon adds to it. */
export function isPlainOpaque(mesh: Mesh): boolean {
  const material = mesh.subMeshes?.length === 1 ? mesh.subMeshes[0].getMaterial() : null
  const internals = Reflect.get(mesh, '_internalMeshDataInfo')
  return (
    material !== null &&
    isStock(material) &&
    !material.needAlphaBlendingForMesh(mesh) &&
    !(material.disableDepthWrite || material.depthFunction || material.stencil.enabled || material.needDepthPrePass) &&
    !(mesh.hasInstances || mesh.hasThinInstances || mesh.renderOutline || mesh.renderOverlay || mesh.occlusionType) &&
    !DRAW_EVENTS.some((event) => internals[event]?.hasObservers())
  )
}

/** A game's own shader, plugin or observer could move vertices, or treat each mesh differently. */
function isStock(material: Material): boolean {
  const plugins = material.pluginManager?._plugins ?? []
  return (
    ['PBRMaterial', 'StandardMaterial'].includes(material.getClassName()) &&
    !Reflect.get(material, '_onBindObservable')?.hasObservers() &&
    plugins.every((plugin) => plugin instanceof ShaderPlugin || plugin.getClassName().endsWith('Configuration'))
  )
}

/** Whether a plain opaque mesh's shader is ready for the present pass. Asking starts its compilation. */
export function isReadyToDraw(mesh: Mesh): boolean {
  const [subMesh] = mesh.subMeshes
  return subMesh.getMaterial()?.isReadyForSubMesh(mesh, subMesh, mesh.hasThinInstances) ?? false
}

const discards = new WeakMap<Effect, boolean>()

/** Whether, in the present pass, each of a mesh's front faces hides what is behind it. */
export function isOccluder(mesh: Mesh): boolean {
  if (!isPlainOpaque(mesh) || !isReadyToDraw(mesh)) return false
  const { effect } = mesh.subMeshes[0]
  const material = mesh.subMeshes[0].getMaterial()
  if (!effect || !material) return false
  // Clip planes and alpha tests make holes by discarding fragments.
  if (!discards.has(effect)) discards.set(effect, /\bdiscard\b/.test(effect.fragmentSourceCode))
  const { forceWireframe, forcePointsCloud } = mesh.getScene()
  return (
    !(
      discards.get(effect) ||
      forceWireframe ||
      forcePointsCloud ||
      material.fillMode ||
      mesh.overrideRenderingFillMode
    ) &&
    !(material.zOffset || material.zOffsetUnits) &&
    material.cullBackFaces &&
    material.sideOrientation === null
  )
}
