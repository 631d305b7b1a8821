import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { type Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { halfSizeOf, type Medium } from './medium.js'

const proxies = new WeakSet<object>()

export function isProxy(mesh: object): boolean {
  return proxies.has(mesh)
}

/**
 * A medium's place in the scene: a mesh with its bounds, which Babylon culls and sorts among transparent meshes, and
 * whose material draws what was marched.
 */
export class MediumProxy {
  readonly entity: number
  readonly mesh: Mesh
  medium: Medium

  constructor(entity: number, medium: Medium, material: Material) {
    this.entity = entity
    this.medium = medium
    this.mesh = new Mesh(`mesoscape medium ${entity}`, material.getScene())
    this.mesh.setVerticesData('position', new Float32Array(12))
    this.mesh.setVerticesData('normal', [0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1])
    this.mesh.setIndices([0, 1, 2, 2, 1, 3])
    this.mesh.material = material
    this.mesh.isPickable = false
    this.mesh.doNotSerialize = true
    proxies.add(this.mesh)
  }

  show(medium: Medium, parent: TransformNode, parentFromUnit: Matrix): void {
    this.medium = medium
    const corner = new Vector3(...halfSizeOf(medium))
    this.mesh.parent = parent
    this.mesh.setPreTransformMatrix(parentFromUnit)
    this.mesh.setBoundingInfo(new BoundingInfo(corner.negate(), corner))
    this.mesh.computeWorldMatrix(true)
  }
}
