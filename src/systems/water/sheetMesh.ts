import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { markAsStreamed } from '../../babylon/drawQueue.js'
import { add } from '../../core/vector.js'
import type { Sheet } from '../../core/water/sheet.js'
import { WATER_ATTRIBUTES } from '../../materials/water/waterMaterial.js'
import { outwardSideOf } from '../model/triangles.js'
import type { Pool } from './pool.js'

/** A mesh for a water material. The game's picking passes through it. */
export function createLiquidMesh(material: Material, scene: Scene): Mesh {
  const mesh = new Mesh(material.name, scene)
  markAsStreamed(mesh)
  // It comes before the fog of FogVolumes, which is otherwise the first of all that is transparent.
  const alphaIndex = Number.NEGATIVE_INFINITY
  Object.assign(mesh, { material, alphaIndex, isPickable: false, doNotSerialize: true, receiveShadows: true })
  mesh.sideOrientation = outwardSideOf(scene)
  return mesh
}

/** One mesh of pools that have been filled and share a node, and the bounds of each pool's water in that mesh's space. */
export function meshPools(pools: readonly Pool[], material: Material): { mesh: Mesh; bounds: BoundingInfo[] } {
  const { node, source: origin } = pools[0].place
  const sheets = pools.map(({ filled }) => filled?.sheet as Sheet)
  const count = sheets.reduce((sum, { depths }) => sum + depths.length, 0)
  const [positions, normals, waterTint, waterState] = [3, 3, 4, 2].map((size) => new Float32Array(size * count))
  const indices = new Uint32Array(sheets.reduce((sum, sheet) => sum + sheet.indices.length, 0))
  const scale = node.getWorldMatrix().m[5]
  let [vertex, index] = [0, 0]
  const bounds = pools.map(({ look, color, place, filled }, p) => {
    const [sheet, tint] = [sheets[p], [...color, look.clarity]]
    const shift = add(filled?.flood.source ?? origin, origin, -1).with(1, place.source[1] - origin[1])
    const [min, max] = [1, -1].map((sign) => new Vector3().setAll(sign * Number.MAX_VALUE))
    for (const corner of sheet.indices) indices[index++] = vertex + corner
    normals.set(sheet.normals, 3 * vertex)
    for (let i = 0; i < sheet.depths.length; i++, vertex++) {
      for (let axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = sheet.positions[3 * i + axis] + shift[axis]
      waterTint.set(tint, 4 * vertex)
      waterState[2 * vertex] = scale * sheet.depths[i]
      waterState[2 * vertex + 1] = look.ripples
      min.minimizeInPlaceFromFloats(positions[3 * vertex], shift[1] - sheet.depths[i], positions[3 * vertex + 2])
      max.maximizeInPlaceFromFloats(positions[3 * vertex], shift[1], positions[3 * vertex + 2])
    }
    return new BoundingInfo(min, max)
  })
  const mesh = createLiquidMesh(material, node.getScene())
  mesh.setVerticesData('position', positions)
  mesh.setVerticesData('normal', normals)
  mesh.setVerticesData('waterTint', waterTint, false, WATER_ATTRIBUTES.waterTint)
  mesh.setVerticesData('waterState', waterState, false, WATER_ATTRIBUTES.waterState)
  mesh.setIndices(indices)
  mesh.position.set(...origin)
  mesh.parent = node
  return { mesh, bounds }
}
