import type { Material } from '@babylonjs/core/Materials/material.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { writeCountOf } from '../../babylon/bufferWrites.js'
import { isOwnMesh } from '../../render/ownMesh.js'
import { isCaster, proxyOf } from '../../render/shadowCasting.js'

/** Stands for what may change at any time. It never equals itself. */
const VOLATILE = Number.NaN

/** A list of values that is written anew each frame, and that says whether any of them has changed. */
export class Signature {
  private readonly values: unknown[] = []
  private length = 0
  private hasChanged = false

  add(value: unknown): void {
    if (this.values[this.length] !== value) {
      this.values[this.length] = value
      this.hasChanged = true
    }
    this.length++
  }

  addAll(values: ArrayLike<unknown>): void {
    for (let i = 0; i < values.length; i++) this.add(values[i])
  }

  /** Whether the values since the last call differ from those before it. */
  finish(): boolean {
    const hasChanged = this.hasChanged || this.length !== this.values.length
    this.values.length = this.length
    this.length = 0
    this.hasChanged = false
    return hasChanged
  }
}

/** Adds all that a mesh's shadow depends on, and says whether it casts one. */
export function describeCaster(mesh: AbstractMesh, signature: Signature): boolean {
  if (!mesh.isVisible || !mesh.isEnabled()) return false
  const casts = isOwnMesh(mesh) ? describeMedium(mesh, signature) : describeMesh(mesh, signature)
  if (casts) signature.addAll(mesh.computeWorldMatrix().m)
  return casts
}

function describeMedium(mesh: AbstractMesh, signature: Signature): boolean {
  const proxy = proxyOf(mesh)
  if (!isCaster(proxy) || !proxy.isShown) return false
  const { medium } = proxy
  signature.add(medium.isAnimated?.() || medium.skin ? VOLATILE : medium)
  signature.add(proxy.visibility)
  return true
}

function describeMesh(mesh: AbstractMesh, signature: Signature): boolean {
  const source = (mesh as InstancedMesh).sourceMesh ?? (mesh as Mesh)
  const isDeformed = source.skeleton || source.morphTargetManager || source.bakedVertexAnimationManager
  signature.add(isDeformed || source.hasLODLevels ? VOLATILE : source.geometry?.getIndices())
  // A mesh that a medium replaces is hidden by its mask.
  signature.add(mesh.layerMask)
  signature.add(source.sideOrientation)
  signature.add(source.thinInstanceCount)
  for (const kind of source.hasThinInstances ? ['position', 'world0'] : ['position']) {
    const buffer = source.getVertexBuffer(kind)
    signature.add(buffer)
    signature.add(buffer && writeCountOf(buffer))
  }
  for (const subMesh of mesh.subMeshes ?? []) {
    const material = subMesh.getMaterial()
    signature.add(subMesh.indexStart)
    signature.add(subMesh.indexCount)
    if (material) describeMaterial(material, source, signature)
  }
  return true
}

function describeMaterial(material: Material, mesh: AbstractMesh, signature: Signature): void {
  signature.add(material.shadowDepthWrapper || isClipped(material) ? VOLATILE : material.fillMode)
  signature.add(material.backFaceCulling && (material.cullBackFaces ? 'back' : 'front'))
  signature.add(material.sideOrientation)
  signature.add(material.needAlphaBlendingForMesh(mesh))
  const cutout = material.needAlphaTestingForMesh(mesh) && material.getAlphaTestTexture()
  if (!cutout) return
  // Videos, canvases and render targets change without notice.
  signature.add(cutout.getClassName() === 'Texture' ? cutout.getInternalTexture() : VOLATILE)
  signature.add(Reflect.get(material, 'alphaCutOff'))
  signature.addAll(cutout.getTextureMatrix().m)
}

/** Whether a material or a scene has a clip plane. */
export function isClipped(owner: Pick<Material, `clipPlane${'' | 2 | 3 | 4 | 5 | 6}`>): boolean {
  return Boolean(
    owner.clipPlane || owner.clipPlane2 || owner.clipPlane3 || owner.clipPlane4 || owner.clipPlane5 || owner.clipPlane6,
  )
}
