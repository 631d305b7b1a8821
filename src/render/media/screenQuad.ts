import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'

const quads = new WeakSet<object>()

/** Whether a mesh is one of the marcher's own. */
export function isScreenQuad(mesh: object): boolean {
  return quads.has(mesh)
}

/**
 * A mesh for a composite material to spread over part of the screen. Its four vertices all lie at one point, so that
 * no other pass draws it, and their normals name the corners.
 */
export class ScreenQuad {
  readonly mesh: Mesh
  readonly subMesh: SubMesh
  private readonly sortBounds = new BoundingInfo(Vector3.Zero(), Vector3.Zero())

  constructor(name: string, scene: Scene) {
    this.mesh = new Mesh(name, scene)
    this.mesh.setVerticesData('position', new Float32Array(12))
    this.mesh.setVerticesData('normal', [0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1])
    this.mesh.setIndices([0, 1, 2, 2, 1, 3])
    this.mesh.isPickable = false
    this.mesh.doNotSerialize = true
    this.subMesh = this.mesh.subMeshes[0]
    // Babylon culls a mesh by its own bounds, and sorts it by its sub-mesh's.
    this.subMesh.getBoundingInfo = () => this.sortBounds
    quads.add(this.mesh)
  }

  /** Takes its turn among transparent meshes as if it were this far from the camera. */
  sortAt(eye: Vector3, distance: number): void {
    this.sortBounds.boundingSphere.centerWorld.copyFrom(eye).x += Math.max(distance, 0)
  }
}
