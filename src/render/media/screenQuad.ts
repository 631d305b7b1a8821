import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'

/**
 * A mesh for a composite material to spread over part of the screen. Its four vertices all lie at one point, so that
 * no other pass draws it, and their normals name the corners.
 */
export class ScreenQuad extends Mesh {
  private readonly sortBounds = new BoundingInfo(Vector3.Zero(), Vector3.Zero())

  constructor(name: string, scene: Scene) {
    super(name, scene)
    this.setVerticesData('position', new Float32Array(12))
    this.setVerticesData('normal', [0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1])
    this.setIndices([0, 1, 2, 2, 1, 3])
    this.isPickable = false
    this.doNotSerialize = true
    // Babylon culls a mesh by its own bounds, and sorts it by its sub-mesh's.
    this.subMeshes[0].getBoundingInfo = () => this.sortBounds
  }

  /** Has Babylon sort it among the transparent meshes as if it were this far from the camera. */
  sortAt(eye: Vector3, distance: number): void {
    this.sortBounds.boundingSphere.centerWorld.copyFrom(eye).x += Math.max(distance, 0)
  }
}

/** Whether a mesh is one of the marcher's own. */
export function isScreenQuad(mesh: object): boolean {
  return mesh instanceof ScreenQuad
}
