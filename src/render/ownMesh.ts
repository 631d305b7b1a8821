import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'

/** A mesh that the renderer keeps in the scene for its own ends. It is no part of any model. */
export class OwnMesh extends Mesh {
  constructor(name: string, scene: Scene) {
    super(name, scene)
    this.subMeshes = []
    this.isPickable = false
    this.doNotSerialize = true
  }
}

export function isOwnMesh(mesh: object): boolean {
  return mesh instanceof OwnMesh
}
