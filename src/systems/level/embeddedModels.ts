import { Constants } from '@babylonjs/core/Engines/constants.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { localMatrixOf, placeIn } from '../../babylon/nodePlacement.js'
import { messageOf } from '../../core/files/download.js'
import type { MeshPart, PlainMaterial } from '../../core/level/embeddedModel.js'
import { ATTRIBUTES, EmbeddedModel } from '../../core/level/embeddedModel.js'
import { until } from '../../ecs/lifetime.js'
import { bindingOf, ownMaterialOf } from '../../materials/materialLayer.js'
import { meshesUnder } from '../model/borrow.js'
import { indicesOf, isClockwise } from '../model/triangles.js'
import { buildMaterial, describeMaterial } from './plainMaterials.js'

/** The game's mesh as data. Throws, naming the reason, if something of it would be lost. */
export function describeModel(root: TransformNode): EmbeddedModel {
  const isStandIn = (mesh: AbstractMesh): boolean =>
    mesh.parent instanceof InstancedMesh && mesh instanceof InstancedMesh && bindingOf(mesh.sourceMesh) !== undefined
  const parts = meshesUnder(root)
    .filter((mesh) => mesh.getTotalVertices() > 0 && !isStandIn(mesh))
    .map((mesh) => describePart(root, mesh))
  if (parts.length === 0) throw new Error(`"${root.name}" has no triangles`)
  return new EmbeddedModel([...localMatrixOf(root).asArray()], parts)
}

function describePart(root: TransformNode, mesh: AbstractMesh): MeshPart {
  const indices = Uint32Array.from(indicesOf(mesh))
  const refusals = {
    'has a skeleton': mesh.skeleton,
    'has morph targets': mesh.morphTargetManager,
    'has thin instances': mesh.hasThinInstances,
    'has no triangles': indices.length === 0,
    'is hidden or faded': !mesh.isVisible || mesh.visibility < 1 || !mesh.isEnabled(false),
  }
  const [refusal] = Object.entries(refusals).find(([, applies]) => applies) ?? []
  if (refusal) throw new Error(`"${mesh.name}" ${refusal}`)
  const attributes = Object.entries(ATTRIBUTES).map(([name, size]) => {
    const values = mesh.getVerticesData(name)
    const sourceSize = (values?.length ?? 0) / mesh.getTotalVertices()
    return [
      name,
      values &&
        new Float32Array(size * mesh.getTotalVertices()).map((_, i) =>
          i % size < sourceSize ? values[sourceSize * Math.floor(i / size) + (i % size)] : 1,
        ),
    ]
  })
  return {
    name: mesh.name,
    matrix: [...placeIn(root, mesh).asArray()],
    isClockwise: isClockwise(mesh),
    receiveShadows: mesh.receiveShadows,
    material: plainMaterialOf(mesh),
    attributes: Object.fromEntries(attributes),
    indices,
  }
}

function plainMaterialOf(mesh: AbstractMesh): PlainMaterial | null {
  const material = ownMaterialOf(mesh)
  try {
    return material && describeMaterial(material)
  } catch (cause) {
    throw new Error(`the material of "${mesh.name}" ${messageOf(cause)}`, { cause })
  }
}

/** Builds a level's mesh under `fitNode`, until `life` aborts. */
export function buildEmbeddedModel(
  { matrix, parts }: EmbeddedModel,
  fitNode: TransformNode,
  life: AbortSignal,
): TransformNode {
  life.throwIfAborted()
  const scene = fitNode.getScene()
  const root = until(life, new TransformNode('model root', scene)).setPreTransformMatrix(Matrix.FromArray(matrix))
  root.parent = fitNode
  for (const part of parts) {
    const mesh = new Mesh(part.name, scene, root)
    mesh.setPreTransformMatrix(Matrix.FromArray(part.matrix))
    for (const [name, values] of Object.entries(part.attributes))
      if (values) mesh.setVerticesData(name, values instanceof Float32Array ? values : Float32Array.from(values))
    mesh.setIndices(Uint32Array.from(part.indices))
    mesh.sideOrientation = part.isClockwise
      ? Constants.MATERIAL_ClockWiseSideOrientation
      : Constants.MATERIAL_CounterClockWiseSideOrientation
    mesh.receiveShadows = part.receiveShadows
    mesh.material = part.material && until(life, buildMaterial(part.material, part.name, scene))
  }
  return root
}
