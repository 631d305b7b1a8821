import type { Material } from '@babylonjs/core/Materials/material.js'
import { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { FieldError } from '../../core/schema.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { isScreenQuad } from '../../render/media/screenQuad.js'

/** How the meshes under each borrowed node looked before any component dressed them. */
const loans = new WeakMap<TransformNode, { material: Material | null; layerMask: number }[]>()

/**
 * Moves one of the game's nodes under `frame` until `life` aborts. The entity's `node` takes its place under its old
 * parent, so nothing moves. One that another entity already has, as a prefab's instances do, is cloned.
 */
export function borrow(
  source: TransformNode,
  node: TransformNode,
  frame: TransformNode,
  life: AbortSignal,
): TransformNode {
  if (source.isDisposed()) throw new FieldError('source', `"${source.name}" has been disposed of`)
  if (source.getScene() !== node.getScene()) throw new FieldError('source', `"${source.name}" belongs to another scene`)
  if (source === node) return node
  if (node.isDescendantOf(source))
    throw new FieldError('source', `"${source.name}" is a parent of the entity's own node`)
  if (loans.has(source)) return until(life, cloneOriginal(source, frame))

  const { parent } = source
  const isStandingIn = node.parent === null && parent !== node && !parent?.isDescendantOf(node)
  loans.set(
    source,
    meshesUnder(source).map(({ material, layerMask }) => ({ material, layerMask })),
  )
  if (isStandingIn) node.parent = parent
  source.parent = frame
  onAbort(life, () => {
    loans.delete(source)
    if (isStandingIn && node.parent === parent) node.parent = null
    if (source.parent !== frame || source.isDisposed()) return
    source.parent = parent?.isDisposed() ? null : parent
    source.computeWorldMatrix(true)
  })
  return source
}

function cloneOriginal(source: TransformNode, frame: TransformNode): TransformNode {
  const clone = source.instantiateHierarchy(frame, { doNotInstantiate: true }, (from, to) => {
    if (from instanceof AbstractMesh && isScreenQuad(from)) to.dispose()
  }) as TransformNode
  const looks = loans.get(source) ?? []
  meshesUnder(clone).forEach((mesh, i) => {
    if (!mesh.isAnInstance) Object.assign(mesh, looks[i])
  })
  return clone
}

export function meshesUnder(root: TransformNode): AbstractMesh[] {
  return [root, ...root.getChildMeshes()]
    .filter((node) => node instanceof AbstractMesh)
    .filter((mesh) => !isScreenQuad(mesh))
}
