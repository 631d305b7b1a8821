import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { Material } from '@babylonjs/core/Materials/material.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { markAsStreamed } from '../../babylon/drawQueue.js'
import { mix } from '../../core/scalar.js'
import type { Horizon } from '../../core/terrain/horizon.js'
import { FULL_CLEARANCE, horizonDirections, horizonTriangles } from '../../core/terrain/horizonGrid.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { addHorizonPlugin } from '../../materials/horizon/horizonPlugin.js'
import { isOwnMesh, OwnMesh } from '../../render/ownMesh.js'

/** How long one horizon takes to give way to the next. */
const BLEND_SECONDS = 0.3

/**
 * It counts as alpha-tested, and is blended by its mesh. So it is drawn after any skybox, and before the mist and all
 * else that is transparent.
 */
class BackdropMaterial extends StandardMaterial {
  constructor(scene: Scene) {
    super('mesoscape backdrop', scene)
    Object.assign(this, { disableLighting: true, fogEnabled: false, backFaceCulling: false, doNotSerialize: true })
    Object.assign(this, { transparencyMode: Material.MATERIAL_ALPHATEST, alphaCutOff: 0, disableDepthWrite: true })
    addHorizonPlugin(this)
  }

  /** It has no surface for the prepass to record. */
  override get canRenderToMRT(): boolean {
    return false
  }
}

/** A sphere round a camera, which covers the sky in the directions where a terrain goes on beyond its meshes. */
export class Backdrop {
  readonly mesh: Mesh
  outdoors: Horizon['outdoors'] = [0, 0, 0, 0]
  /** A colour for each vertex, with its clearance in red. */
  private readonly colors: Float32Array
  private blend?: { readonly from: Horizon; readonly to: Horizon; share: number }
  private hasHorizon = false
  private hasTriangles = false

  /** `isDrawn` is asked for each view. */
  constructor(scene: Scene, life: AbortSignal, isDrawn: () => boolean) {
    const mesh = until(life, new OwnMesh('mesoscape backdrop', scene))
    const directions = horizonDirections()
    this.mesh = mesh
    this.colors = new Float32Array(4 * directions.length).fill(1)
    markAsStreamed(mesh)
    mesh.setVerticesData('position', directions.flat())
    mesh.setVerticesData('color', this.colors, true)
    mesh.setIndices(Uint16Array.from(horizonTriangles(() => true)), null, true)
    mesh.material = until(life, new BackdropMaterial(scene))
    Object.assign(mesh, { infiniteDistance: true, isPickable: false, alwaysSelectAsActiveMesh: true })
    mesh.setEnabled(false)
    const { render } = mesh
    onAbort(life, () => Object.assign(mesh, { render }))
    mesh.render = (...given) => {
      if (!isDrawn()) return mesh
      const engine = scene.getEngine()
      engine.setAlphaMode(Constants.ALPHA_COMBINE, true)
      render.apply(mesh, given)
      engine.setAlphaMode(Constants.ALPHA_DISABLE, true)
      return mesh
    }
  }

  /** Starts passing to a new horizon. The first shows at once. */
  show(to: Horizon): void {
    const now = { outdoors: this.outdoors, clearances: to.clearances.map((_, i) => this.colors[4 * i]) }
    const from = this.hasHorizon ? now : to
    const indices = horizonTriangles((i) => Math.min(from.clearances[i], to.clearances[i]) < 0.99 * FULL_CLEARANCE)
    this.blend = { from, to, share: 0 }
    this.hasHorizon = true
    this.hasTriangles = indices.length > 0
    // Within a cave, one horizon is like the next.
    const isSame = now.clearances.every((clearance, i) => clearance === to.clearances[i])
    if (isSame && now.outdoors.every((factor, i) => factor === to.outdoors[i])) this.blend = undefined
    else if (this.hasTriangles) this.keepTriangles(indices)
  }

  /** With 0 seconds the passage is finished at once. */
  update(seconds: number, radius: number, isEnabled: boolean): void {
    const { mesh, blend, colors } = this
    if (mesh.scaling.x !== radius) mesh.scaling.setAll(radius)
    if (mesh.isEnabled() !== (isEnabled && this.hasTriangles)) mesh.setEnabled(!mesh.isEnabled())
    if (!blend) return
    const { from, to } = blend
    blend.share = seconds === 0 ? 1 : Math.min(blend.share + seconds / BLEND_SECONDS, 1)
    for (let i = 0; i < to.clearances.length; i++)
      colors[4 * i] = mix(from.clearances[i], to.clearances[i], blend.share)
    this.outdoors = to.outdoors.map((factor, i) => mix(from.outdoors[i], factor, blend.share))
    mesh.updateVerticesData('color', colors)
    if (blend.share === 1) this.blend = undefined
  }

  /** The buffer keeps its length, or Babylon would make a new sub-mesh, and let go of the shader with the old one. */
  private keepTriangles(indices: readonly number[]): void {
    const padded = new Uint16Array(this.mesh.getTotalIndices())
    padded.set(indices)
    this.mesh.updateIndices(padded)
    this.mesh.subMeshes[0].indexCount = indices.length
  }
}

/** The largest radius at which a backdrop is in front of the camera's far plane and of any skybox. */
export function roomForBackdrop(camera: Camera): number {
  let room = camera.maxZ || Number.POSITIVE_INFINITY
  for (const mesh of camera.getScene().meshes) {
    if (!mesh.infiniteDistance || isOwnMesh(mesh) || !mesh.isEnabled() || mesh.material?.disableDepthWrite) continue
    const { minimum, maximum } = mesh.getBoundingInfo().boundingBox
    const [low, high] = [minimum, maximum].map((corner) => corner.multiply(mesh.scaling).addInPlace(mesh.position))
    const nearest = Math.min(-low.x, -low.y, -low.z, high.x, high.y, high.z)
    // A sun's disc or a moon is not round the camera.
    if (nearest > 0) room = Math.min(room, nearest)
  }
  return 0.95 * room
}
