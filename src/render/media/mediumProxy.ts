import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import { type Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Box } from './bounds.js'
import type { Body, Medium } from './medium.js'

/** A medium's place in the scene: a mesh with its bounds and no triangles, which Babylon places, culls and lights. */
export class MediumProxy<M extends Body = Medium> {
  readonly entity: number
  readonly mesh: Mesh
  medium: M
  /** The game's meshes that it replaces. It shows while any of them would. */
  replaced: readonly AbstractMesh[] = []

  constructor(entity: number, medium: M, mesh: Mesh) {
    this.entity = entity
    this.medium = medium
    this.mesh = mesh
  }

  get box(): Box {
    return this.medium.skin?.pose.boxWith(this.medium.skin.margin) ?? this.medium.box
  }

  get isShown(): boolean {
    return shows(this.mesh) && (this.replaced.length === 0 || this.replaced.some(shows))
  }

  /** It fades with the meshes that it replaces. */
  get visibility(): number {
    return this.replaced.length > 0 ? Math.max(...this.replaced.map((mesh) => mesh.visibility)) : this.mesh.visibility
  }

  get receivesShadows(): boolean {
    return this.replaced.length === 0 || this.replaced.some((mesh) => mesh.receiveShadows)
  }

  show(medium: M, parent: TransformNode, parentFromUnit: Matrix): void {
    const { mesh } = this
    this.medium = medium
    const [center, half] = [this.box.center, this.box.half].map((parts) => new Vector3(...parts))
    mesh.parent = parent
    mesh.alwaysSelectAsActiveMesh = Boolean(medium.followsEye || medium.skin)
    mesh.setPreTransformMatrix(parentFromUnit)
    mesh.setBoundingInfo(new BoundingInfo(center.subtract(half), center.add(half)))
    mesh.computeWorldMatrix(true)
  }
}

export function shows(mesh: AbstractMesh): boolean {
  return mesh.isVisible && mesh.visibility > 0 && mesh.isEnabled()
}
