// Babylon 9.0 does not import this with the depth renderer.
import '@babylonjs/core/Rendering/depthRendererSceneComponent.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { DepthRenderer } from '@babylonjs/core/Rendering/depthRenderer.js'
import { ObjectRenderer } from '@babylonjs/core/Rendering/objectRenderer.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { asIntermediatePass, setPixelViewport } from '../../babylon/internals.js'
import type { Size } from '../../gpu/rect.js'

const NAME = 'mesoscape scene depth'
const { TEXTURETYPE_FLOAT, TEXTUREFORMAT_R, TEXTURE_NEAREST_SAMPLINGMODE } = Constants

/** Draws the view-space z of opaque meshes, and 0 where there is none, into the corner of a texture that only grows. */
export class MeshDepthPass {
  readonly texture: RenderTargetTexture
  private readonly scene: Scene
  private readonly objects: ObjectRenderer
  private readonly depth: DepthRenderer

  constructor(scene: Scene) {
    this.scene = scene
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
    return 8 * width * height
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
    return states.every(Boolean)
  }

  /** Says whether the texture had to grow, which loses what it held. */
  reserve(size: Size): boolean {
    const { width, height } = this.texture.getSize()
    if (width >= size.width && height >= size.height) return false
    this.texture.resize({ width: Math.max(width, size.width), height: Math.max(height, size.height) })
    return true
  }

  /** Draws through the scene's present matrices. */
  render(meshes: AbstractMesh[], { width, height }: Size, isMirrored: boolean): void {
    const engine = this.scene.getEngine()
    this.texture.renderList = meshes
    this.depth.reverseCulling = isMirrored
    this.texture.onBeforeRenderObservable.addOnce(() => setPixelViewport(engine, 0, 0, width, height))
    asIntermediatePass(this.scene, () => this.texture.render())
    this.texture.renderList = []
  }

  dispose(): void {
    this.depth.dispose()
    this.texture.dispose()
    this.objects.dispose()
  }
}

export function canOcclude(mesh: AbstractMesh): boolean {
  return (
    mesh.isVisible &&
    !mesh.infiniteDistance &&
    mesh.subMeshes?.length > 0 &&
    mesh.getTotalVertices() > 0 &&
    mesh.isEnabled()
  )
}
