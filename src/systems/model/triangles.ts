import { Constants } from '@babylonjs/core/Engines/constants.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { placeIn } from '../../babylon/nodePlacement.js'
import type { Triangles } from '../../core/hypertexture/meshField.js'
import { idOf } from '../../core/identity.js'
import type { Surface } from '../../ecs/surfaces.js'

/** Equal for two surfaces of the same shape. */
export function shapeKeyOf({ root, meshes }: Surface): string {
  const partOf = (mesh: AbstractMesh): string => {
    const buffer = mesh.getVertexBuffer('position')
    const place = Array.from(placeIn(root, mesh).m, (part) => part.toPrecision(5))
    return `${idOf(buffer?.getData() ?? mesh)} ${buffer?.byteOffset} ${mesh.getTotalIndices()} ${place}`
  }
  return meshes.map(partOf).join(';')
}

/** All of a surface's triangles, in its root's space and wound alike. A skinned mesh is taken at rest. */
export function trianglesOf({ root, meshes }: Surface): Triangles {
  const parts = meshes.map((mesh) => ({
    mesh,
    positions: mesh.getPositionData(false, true) ?? [],
    indices: indicesOf(mesh),
  }))
  const positions = new Float32Array(parts.reduce((sum, part) => sum + part.positions.length, 0))
  const indices = new Uint32Array(parts.reduce((sum, part) => sum + part.indices.length, 0))
  const point = new Vector3()
  let [vertexCount, indexCount] = [0, 0]
  for (const { mesh, positions: own, indices: ownIndices } of parts) {
    const place = placeIn(root, mesh)
    const isReversed = place.determinant() < 0 !== isClockwise(mesh)
    for (let i = 0; i < ownIndices.length; i++) {
      indices[indexCount++] = vertexCount + ownIndices[isReversed ? ownIndices.length - 1 - i : i]
    }
    for (let i = 0; i < own.length; i += 3) {
      Vector3.TransformCoordinatesFromFloatsToRef(own[i], own[i + 1], own[i + 2], place, point).toArray(
        positions,
        3 * vertexCount++,
      )
    }
  }
  return { positions, indices }
}

export function isClockwise(mesh: AbstractMesh): boolean {
  const source = mesh.subMeshes?.[0]?.getRenderingMesh()
  return (mesh.material?.sideOrientation ?? source?.sideOrientation) === Constants.MATERIAL_ClockWiseSideOrientation
}

/** Strips and fans become lists. Points and lines give no triangles. */
export function indicesOf(mesh: AbstractMesh): ArrayLike<number> {
  const stored = mesh.getIndices()
  const indices = stored?.length ? stored : Array.from({ length: mesh.getTotalVertices() }, (_, i) => i)
  const unfold = (corners: (i: number) => number[]): number[] =>
    Array.from({ length: Math.max(indices.length - 2, 0) }, (_, i) => corners(i).map((at) => indices[at])).flat()
  if (mesh.getClassName().endsWith('LinesMesh')) return []
  switch (mesh.material?.fillMode ?? Constants.MATERIAL_TriangleFillMode) {
    case Constants.MATERIAL_TriangleFillMode:
    case Constants.MATERIAL_WireFrameFillMode:
      return indices.slice(0, indices.length - (indices.length % 3))
    case Constants.MATERIAL_TriangleStripDrawMode:
      return unfold((i) => [i + (i % 2), i + 1 - (i % 2), i + 2])
    case Constants.MATERIAL_TriangleFanDrawMode:
      return unfold((i) => [0, i + 1, i + 2])
    default:
      return []
  }
}

/** The side orientation of a mesh whose triangles' cross products point out of it. */
export function outwardSideOf(scene: Scene): number {
  return scene.useRightHandedSystem
    ? Constants.MATERIAL_CounterClockWiseSideOrientation
    : Constants.MATERIAL_ClockWiseSideOrientation
}
