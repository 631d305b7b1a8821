import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { isHiddenFromCamera } from '../../babylon/cameraPass.js'
import { drawInto } from '../../gpu/drawState.js'
import type { Footprint } from '../../gpu/rect.js'
import type { View } from '../view/view.js'
import { DepthReadPass } from './depthWrite/depthReadPass.js'
import { canOcclude, MeshDepthPass } from './meshDepthPass.js'

/**
 * The view-space z of the opaque meshes that can hide a medium, and 0 where there is none. It is read from the view's
 * shadow or depth map if it has one. Otherwise they are drawn again, since neither API can read the canvas's depth buffer.
 */
export class SceneDepthPass {
  readonly texture: RenderTargetTexture
  private readonly scene: Scene
  private readonly depth: MeshDepthPass
  private readonly maps: DepthReadPass
  private isClear = false

  constructor(scene: Scene) {
    this.scene = scene
    this.maps = new DepthReadPass(scene)
    this.depth = new MeshDepthPass(scene)
    this.texture = this.depth.texture
  }

  get bytes(): number {
    return this.depth.bytes + this.maps.face.bytes
  }

  isReadyFor(meshes: readonly AbstractMesh[]): boolean {
    return [this.depth.isReadyFor(meshes), this.maps.isReady()].every(Boolean)
  }

  /** Takes the depth of at least those of `meshes` that reach into `region`. */
  render(view: View, region: Footprint, meshes: readonly AbstractMesh[]): void {
    const planes = view.planesAround(region)
    const occluders = meshes.filter(
      (mesh) =>
        canOcclude(mesh) &&
        (hasLooseBounds(mesh) || mesh.isInFrustum(planes)) &&
        !(view.kind === 'camera' && isHiddenFromCamera(mesh)),
    )
    if (!this.depth.reserve(view) && this.isClear && occluders.length === 0) return
    this.isClear = occluders.length === 0
    if (!this.isClear && this.maps.render(view, this.texture)) return
    const isMirrored =
      this.scene.getViewMatrix().determinant() * view.forward * (this.scene.useRightHandedSystem ? -1 : 1) < 0
    this.depth.render(occluders, view, isMirrored)
  }

  /** Binds the texture, with its depth buffer, for the length of `draw`. */
  drawInto(draw: () => void): void {
    drawInto(this.scene.getEngine(), this.texture.renderTarget, draw)
    this.isClear = false
  }

  /** Gives back the memory; the next view takes what it needs. */
  shrink(): void {
    this.texture.resize(1)
    this.maps.face.release()
    this.isClear = false
  }

  dispose(): void {
    this.maps.dispose()
    this.depth.dispose()
  }
}

/** Babylon does not move a mesh's bounds with its bones or morphs. */
function hasLooseBounds(mesh: AbstractMesh): boolean {
  return Boolean(mesh.skeleton || mesh.morphTargetManager || mesh.alwaysSelectAsActiveMesh)
}
