import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import type { PickingInfo } from '@babylonjs/core/Collisions/pickingInfo.js'
import { CreatePickingRay, PickWithRay } from '@babylonjs/core/Culling/ray.core.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { camerasOf } from '../babylon/cameras.js'
import { ownLayerMaskOf } from '../babylon/hiding.js'
import { parseNumber } from '../core/schema.js'
import { shows } from '../render/media/mediumProxy.js'
import { pickMedium } from '../render/pickMedium.js'
import type { Renderer } from '../render/renderer.js'
import type { Context } from './context.js'

/** What shows at a pixel. It is in world space. */
export interface Picked {
  /** Undefined for one of the game's meshes that belongs to no entity. */
  readonly entity: number | undefined
  readonly point: Vector3
  /** It faces the camera. That of a translucent medium points straight at it. */
  readonly normal: Vector3
  /** From the camera. */
  readonly distance: number
}

export async function pick(
  context: Context,
  renderer: Renderer | undefined,
  x: number,
  y: number,
): Promise<Picked | null> {
  const { scene, nodes } = context
  const camera = cameraAt(scene, parseNumber(x, 'x'), parseNumber(y, 'y'))
  if (!camera) return null
  const ray = CreatePickingRay(scene, x, y, null, camera)
  const isOnLayers = (mesh: AbstractMesh): boolean => (ownLayerMaskOf(mesh) & camera.layerMask) !== 0
  const isReplaced = (mesh: AbstractMesh): boolean => (renderer?.proxies.withStandIns([mesh])[0] ?? mesh) !== mesh
  const mayShow = (mesh: AbstractMesh): boolean => (mesh.isPickable || nodes.makers.has(mesh)) && shows(mesh)
  const hit = PickWithRay(scene, ray, (mesh) => mayShow(mesh) && isOnLayers(mesh) && !isReplaced(mesh))
  const mesh = hit?.pickedMesh
  const onMesh = hit?.pickedPoint &&
    mesh && {
      entity: nodes.makers.get(mesh)?.(hit.faceId) ?? nodes.entityOf(mesh),
      point: hit.pickedPoint,
      normal: normalOf(hit, mesh) ?? ray.direction.negate(),
    }
  const proxies = [...(renderer?.proxies.all ?? [])].filter(
    (proxy) =>
      isOnLayers(proxy.mesh) && (proxy.replaced.length === 0 || proxy.replaced.some((each) => each.isPickable)),
  )
  const eye = camera.globalPosition.clone()
  const inMedium = renderer && (await pickMedium(renderer, { camera, ray, proxies, occluders: mesh ? [mesh] : [] }))
  const all = [inMedium, onMesh].flatMap((each) =>
    each ? { ...each, distance: each.point.subtract(eye).dot(ray.direction) } : [],
  )
  const [nearest] = all.sort((a, b) => a.distance - b.distance)
  if (nearest?.normal.dot(ray.direction) > 0) nearest.normal.negateInPlace()
  return nearest ?? null
}

/** Babylon's own leaves a thin instance's matrix out. */
function normalOf(hit: PickingInfo, mesh: AbstractMesh): Vector3 | null {
  const local = hit.getNormal(false, mesh.isVerticesDataPresent('normal'))
  const matrices = hit.thinInstanceIndex >= 0 && (mesh.getVertexBuffer('world0')?.getData() as Float32Array | undefined)
  const instance = matrices ? Matrix.FromArray(matrices, 16 * hit.thinInstanceIndex) : Matrix.Identity()
  return (
    local && Vector3.TransformNormal(local, instance.multiply(mesh.getWorldMatrix()).invert().transpose()).normalize()
  )
}

/** The last camera that draws at a pixel. */
function cameraAt(scene: Scene, x: number, y: number): Camera | undefined {
  const engine = scene.getEngine()
  const scale = engine.getHardwareScalingLevel()
  const [across, up] = [x / scale / engine.getRenderWidth(true), 1 - y / scale / engine.getRenderHeight(true)]
  return camerasOf(scene).findLast(
    ({ viewport: { x: left, y: bottom, width, height } }) =>
      across >= left && across <= left + width && up >= bottom && up <= bottom + height,
  )
}
