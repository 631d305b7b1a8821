import type { Material } from '@babylonjs/core/Materials/material.js'
import { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { ownLayerMaskOf } from '../../babylon/hiding.js'
import { perScene } from '../../babylon/sceneState.js'
import { FieldError } from '../../core/schema.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { isOwnMesh } from '../../render/ownMesh.js'

/** The materials and layer masks that the meshes under each borrowed node had before any component changed them. */
const loansIn = /* @__PURE__ */ perScene(
  'loans',
  () => new WeakMap<TransformNode, { material: Material | null; layerMask: number }[]>(),
)

/** By an entity's node, the parent that it has taken over from what it has borrowed. */
export const takenParents = /* @__PURE__ */ new WeakMap<TransformNode, unknown>()

/**
 * Moves one of the game's nodes under `fitNode` until `life` aborts. The entity's `node` takes its place under its old
 * parent, so nothing moves. A node that another entity has borrowed already, as in a prefab's instances, is cloned.
 */
export function borrow(
  source: TransformNode,
  node: TransformNode,
  fitNode: TransformNode,
  life: AbortSignal,
): TransformNode {
  if (source.isDisposed()) throw new FieldError('source', `"${source.name}" has been disposed of`)
  if (source.getScene() !== node.getScene()) throw new FieldError('source', `"${source.name}" belongs to another scene`)
  if (source === node) return node
  if (node.isDescendantOf(source))
    throw new FieldError('source', `"${source.name}" is a parent of the entity's own node`)
  const loans = loansIn(node.getScene())
  if (loans.has(source)) return until(life, cloneOriginal(source, fitNode))

  const { parent } = source
  const isStandingIn = node.parent === null && parent !== node && !parent?.isDescendantOf(node)
  loans.set(
    source,
    meshesUnder(source).map((mesh) => ({ material: mesh.material, layerMask: ownLayerMaskOf(mesh) })),
  )
  if (isStandingIn) takenParents.set(Object.assign(node, { parent }), parent)
  source.parent = fitNode
  onAbort(life, () => {
    loans.delete(source)
    takenParents.delete(node)
    if (isStandingIn && node.parent === parent) node.parent = null
    if (source.parent !== fitNode || source.isDisposed()) return
    source.parent = parent?.isDisposed() ? null : parent
    source.computeWorldMatrix(true)
  })
  return source
}

function cloneOriginal(source: TransformNode, fitNode: TransformNode): TransformNode {
  const clone = source.instantiateHierarchy(fitNode, { doNotInstantiate: true }, (from, to) => {
    if (from instanceof AbstractMesh && isOwnMesh(from)) to.dispose()
  }) as TransformNode
  const originals = loansIn(source.getScene()).get(source) ?? []
  meshesUnder(clone).forEach((mesh, i) => {
    if (!mesh.isAnInstance) Object.assign(mesh, originals[i])
  })
  return clone
}

export function meshesUnder(root: TransformNode): AbstractMesh[] {
  return [root, ...root.getChildMeshes()]
    .filter((node) => node instanceof AbstractMesh)
    .filter((mesh) => !isOwnMesh(mesh))
}
