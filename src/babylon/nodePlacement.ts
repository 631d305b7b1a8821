import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Node } from '@babylonjs/core/node.js'

/** A node's place in its parent, with its pivot. */
export function localMatrixOf(node: Node): Matrix {
  node.computeWorldMatrix(true)
  return (node as TransformNode)._localMatrix ?? Matrix.Identity()
}

/** A node's place in an ancestor. Unlike a ratio of world matrices, it holds where the ancestor is scaled to nothing. */
export function placeIn(ancestor: Node, node: Node): Matrix {
  const place = Matrix.Identity()
  for (let each: Node | null = node; each && each !== ancestor; each = each.parent)
    place.multiplyToRef(localMatrixOf(each), place)
  return place
}

/** A thin instance's matrix as it is now. Babylon's own list of them is not renewed when physics moves one. */
export function thinInstanceMatrixOf(mesh: Mesh, instance: number): Matrix {
  return Matrix.FromArray(mesh._thinInstanceDataStorage.matrixData as Float32Array, 16 * instance)
}
