import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { markAsStreamed } from '../../babylon/drawQueue.js'
import type { Vec3 } from '../../core/schema.js'
import type { ChunkMesh } from '../../core/terrain/chunk.js'
import { type ChunkPlace, chunkBox } from '../../core/terrain/layout.js'
import { outwardSideOf } from '../model/triangles.js'

/** A chunk's surface as a Babylon mesh, placed in its terrain's space. */
export function createChunkMesh(scene: Scene, place: ChunkPlace, voxelSize: number, surface: ChunkMesh): Mesh {
  const { positions, normals, colors, indices, rocks } = surface
  const mesh = new Mesh(`chunk ${place.level} ${place.index}`, scene)
  markAsStreamed(mesh)
  mesh.setVerticesData('position', positions)
  mesh.setVerticesData('normal', normals)
  mesh.setVerticesData('color', colors)
  if (rocks) {
    mesh.setVerticesData('rockPalette', rocks.palettes, false, 2)
    mesh.setVerticesData('rockDepths', rocks.depths, false, 4)
  }
  mesh.setIndices(indices)
  mesh.sideOrientation = outwardSideOf(scene)
  mesh.position.set(...(chunkBox(place, voxelSize).map(([min]) => min) as Vec3))
  return mesh
}
