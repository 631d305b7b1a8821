// The meshes that a layer's thin instances are of.

import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { Matrix, Quaternion, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { localMatrixOf, placeIn } from '../../babylon/nodePlacement.js'
import type { ModelSource } from '../../components/model.js'
import type { PropValues } from '../../components/scatter.js'
import { toLinear } from '../../core/gamma.js'
import { EmbeddedModel } from '../../core/level/embeddedModel.js'
import { meshOfShape, type PropShape, SHAPES, VARIANTS } from '../../core/props/shapes.js'
import { type Color, FieldError } from '../../core/schema.js'
import { add, scaled } from '../../core/vector.js'
import { until } from '../../ecs/lifetime.js'
import { ownMaterialOf } from '../../materials/materialLayer.js'
import { GLOW_ATTRIBUTE } from '../../materials/props/propPlugin.js'
import { createStoneMaterial } from '../../materials/stoneMaterial.js'
import { meshesUnder } from '../model/borrow.js'
import { outwardSideOf } from '../model/triangles.js'

const IVORY: Color = [0.86, 0.82, 0.72]
/** A model stands this share of its height in the ground. */
const SUNK = 0.04

export interface PropMeshes {
  /** A prop is all the meshes of one variant. */
  readonly variants: readonly (readonly Mesh[])[]
  /** Follows the values that need no new meshes. */
  restyle?(values: Readonly<PropValues>): void
}

export function shapeMeshes(name: PropValues['shape'], scene: Scene, life: AbortSignal): PropMeshes {
  const shape: PropShape = SHAPES[name]
  const material: PBRMaterial = until(life, createStoneMaterial(scene))
  Object.assign(material, { name: `mesoscape ${name}`, roughness: shape.roughness, doNotSerialize: true })
  material.albedoColor.set(1, 1, 1)
  material.backFaceCulling = !shape.isTwoSided
  material.twoSidedLighting = Boolean(shape.isTwoSided)
  const parts = Array.from({ length: VARIANTS }, (_, variant) => {
    const { positions, normals, indices, finishes } = meshOfShape(name, variant)
    const mesh = until(life, new Mesh(`${name} ${variant}`, scene))
    const glows = finishes.filter((_part, i) => i % 3 === 2)
    mesh.setVerticesData('position', positions)
    mesh.setVerticesData('normal', normals)
    mesh.setVerticesData('color', new Float32Array(4 * glows.length), true)
    mesh.setVerticesData(GLOW_ATTRIBUTE, glows, false, 1)
    mesh.setIndices(indices)
    return { finishes, mesh: Object.assign(mesh, { material, sideOrientation: outwardSideOf(scene) }) }
  })
  return {
    variants: parts.map(({ mesh }) => [mesh]),
    restyle({ color, emission }) {
      const own = color ?? shape.color
      material.emissiveColor.set(...scaled(toLinear(own), emission))
      for (const { mesh, finishes } of parts) {
        const colors = new Float32Array((4 * finishes.length) / 3).fill(1)
        for (let i = 0; 3 * i < finishes.length; i++) {
          const [tone, pallor] = finishes.subarray(3 * i)
          colors.set(toLinear(scaled(add(scaled(own, 1 - pallor), IVORY, pallor), tone)), 4 * i)
        }
        mesh.updateVerticesData('color', colors)
      }
    },
  }
}

/** Copies of a model's meshes, at rest, standing on the origin. With `isSized` their longest side is 1. */
export async function modelMeshes(
  source: ModelSource,
  isSized: boolean,
  scene: Scene,
  life: AbortSignal,
): Promise<PropMeshes> {
  const parts = (await placedMeshesOf(source, scene, life)).filter(({ mesh }) => mesh.getTotalVertices() > 0)
  life.throwIfAborted()
  if (parts.length === 0) throw new FieldError('model', 'has no triangles')
  const copies = parts.map(({ mesh, place }) => {
    const copy = until(life, new Mesh(mesh.name, scene, null, mesh, true, false))
    copy.makeGeometryUnique()
    Object.assign(copy, { parent: null, skeleton: null, morphTargetManager: null, material: ownMaterialOf(mesh) })
    Object.assign(copy, { position: Vector3.Zero(), scaling: Vector3.One(), rotationQuaternion: Quaternion.Identity() })
    Object.assign(copy, { isVisible: true, layerMask: 0x0fffffff })
    copy.setPreTransformMatrix(Matrix.Identity()).setEnabled(false)
    return copy.bakeTransformIntoVertices(place).refreshBoundingInfo()
  })
  const boxes = copies.map((copy) => copy.getBoundingInfo().boundingBox)
  const min = boxes.reduce((least, { minimum }) => Vector3.Minimize(least, minimum), boxes[0].minimum)
  const max = boxes.reduce((most, { maximum }) => Vector3.Maximize(most, maximum), boxes[0].maximum)
  const scale = isSized ? 1 / Math.max(...max.subtract(min).asArray(), 1e-9) : 1
  const foot = Matrix.Translation(-(min.x + max.x) / 2, -min.y - SUNK * (max.y - min.y), -(min.z + max.z) / 2)
  for (const copy of copies)
    copy.bakeTransformIntoVertices(foot.multiply(Matrix.Scaling(scale, scale, scale))).refreshBoundingInfo()
  return { variants: [copies] }
}

async function placedMeshesOf(
  source: ModelSource,
  scene: Scene,
  life: AbortSignal,
): Promise<{ mesh: Mesh; place: Matrix }[]> {
  if (source instanceof EmbeddedModel) {
    const { buildEmbeddedModel } = await import('../level/embeddedModels.js')
    const holder = until(life, new TransformNode('scattered model', scene))
    holder.setEnabled(false)
    return placedMeshesOf(buildEmbeddedModel(source, holder, life), scene, life)
  }
  if (source instanceof TransformNode) {
    if (source.isDisposed()) throw new FieldError('model', `"${source.name}" has been disposed of`)
    if (source.getScene() !== scene) throw new FieldError('model', `"${source.name}" belongs to another scene`)
    return meshesUnder(source).map((mesh) => ({
      mesh: (mesh as InstancedMesh).sourceMesh ?? mesh,
      place: placeIn(source, mesh).multiply(localMatrixOf(source)),
    }))
  }
  const { loadModelFile } = await import('../model/modelFile.js')
  const { meshes } = await loadModelFile(source, scene, life, 'model')
  return meshes.map((mesh) => ({ mesh: mesh as Mesh, place: mesh.computeWorldMatrix(true) }))
}
