// Babylon 9.0 does not import this with the depth renderer.
import '@babylonjs/core/Rendering/depthRendererSceneComponent.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { DepthRenderer } from '@babylonjs/core/Rendering/depthRenderer.js'
import { ObjectRenderer } from '@babylonjs/core/Rendering/objectRenderer.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { isHiddenFromCamera } from '../../babylon/cameraPass.js'
import { asIntermediatePass, setPixelViewport } from '../../babylon/internals.js'
import { drawInto } from '../../gpu/drawState.js'
import type { Footprint } from '../../gpu/rect.js'
import type { View } from '../view/view.js'
import { DepthReadPass } from './depthWrite/depthReadPass.js'

const NAME = 'mesoscape scene depth'
const { TEXTURETYPE_FLOAT, TEXTUREFORMAT_R, TEXTURE_NEAREST_SAMPLINGMODE } = Constants

/**
 * The view-space z of the opaque meshes that can hide a medium, and 0 where there is none. It is read from the view's
 * shadow or depth map if it has one. Otherwise they are drawn again, since neither API can read the canvas's depth buffer.
 */
export class SceneDepthPass {
  readonly texture: RenderTargetTexture
  private readonly scene: Scene
  private readonly objects: ObjectRenderer
  private readonly depth: DepthRenderer
  private readonly maps: DepthReadPass
  private isClear = false

  constructor(scene: Scene) {
    this.scene = scene
    this.maps = new DepthReadPass(scene)
    this.objects = new ObjectRenderer(NAME, scene)
    // The view's matrices are already set, and for a mirror they are not the camera's.
    this.objects.dontSetTransformationMatrix = true
    this.texture = new RenderTargetTexture(NAME, 1, scene, {
      type: TEXTURETYPE_FLOAT,
      format: TEXTUREFORMAT_R,
      samplingMode: TEXTURE_NEAREST_SAMPLINGMODE,
      existingObjectRenderer: this.objects,
    })
    this.depth = new DepthRenderer(
      scene,
      TEXTURETYPE_FLOAT,
      null,
      false,
      TEXTURE_NEAREST_SAMPLINGMODE,
      true,
      NAME,
      this.texture,
    )
  }

  /** A float and a depth buffer's four bytes for each texel. */
  get bytes(): number {
    const { width, height } = this.texture.getSize()
    return 8 * width * height + this.maps.face.bytes
  }

  isReadyFor(meshes: readonly AbstractMesh[]): boolean {
    const subMeshes = meshes.filter(canOcclude).flatMap((mesh) => mesh.subMeshes)
    const states = subMeshes.map((subMesh) => {
      const { hasInstances, hasThinInstances } = subMesh.getRenderingMesh()
      return (
        subMesh.getMaterial()?.disableDepthWrite !== false ||
        this.depth.isReady(subMesh, hasInstances || hasThinInstances)
      )
    })
    return this.maps.isReady() && states.every(Boolean)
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
    const { width, height } = this.texture.getSize()
    if (width < view.width || height < view.height) {
      this.texture.resize({ width: Math.max(width, view.width), height: Math.max(height, view.height) })
    } else if (this.isClear && occluders.length === 0) return
    this.isClear = occluders.length === 0
    if (!this.isClear && this.maps.render(view, this.texture)) return

    const engine = this.scene.getEngine()
    this.texture.renderList = occluders
    this.depth.reverseCulling =
      this.scene.getViewMatrix().determinant() * view.forward * (this.scene.useRightHandedSystem ? -1 : 1) < 0
    this.texture.onBeforeRenderObservable.addOnce(() => setPixelViewport(engine, 0, 0, view.width, view.height))
    asIntermediatePass(this.scene, () => this.texture.render())
    this.texture.renderList = []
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
    this.texture.dispose()
    this.objects.dispose()
  }
}

function canOcclude(mesh: AbstractMesh): boolean {
  return (
    mesh.isVisible &&
    !mesh.infiniteDistance &&
    mesh.subMeshes?.length > 0 &&
    mesh.getTotalVertices() > 0 &&
    mesh.isEnabled()
  )
}

/** Babylon does not move a mesh's bounds with its bones or morphs. */
function hasLooseBounds(mesh: AbstractMesh): boolean {
  return Boolean(mesh.skeleton || mesh.morphTargetManager || mesh.alwaysSelectAsActiveMesh)
}
