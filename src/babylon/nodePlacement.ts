import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Node } from '@babylonjs/core/node.js'

/** What Babylon keeps to tell whether a node's world matrix is out of date. */
interface Freshness {
  _isDirty: boolean
  readonly _parentUpdateId: number
}

/**
 * A node's world matrix, with any move in this frame. Babylon's forced form recurses, which a long line of parents
 * overflows, and has all that hangs on those parents worked out anew, even at rest.
 */
export function currentWorldMatrixOf(node: Node): Matrix {
  const line: TransformNode[] = []
  let top: Node | null = node
  for (; top instanceof TransformNode && !top.isWorldMatrixFrozen; top = top.parent) line.push(top)
  top?.computeWorldMatrix(true)
  for (const each of line.reverse()) {
    const state = each as unknown as Freshness
    const hasParentMoved = each.parent !== null && state._parentUpdateId !== each.parent._childUpdateId
    state._isDirty ||= hasParentMoved || !each._isSynchronized()
    // With this it does not ask its parents again.
    each._currentRenderId = each.getScene().getRenderId()
    each.computeWorldMatrix()
  }
  return node.getWorldMatrix()
}

/** A node's place in its parent, with its pivot. */
export function localMatrixOf(node: Node): Matrix {
  currentWorldMatrixOf(node)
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
