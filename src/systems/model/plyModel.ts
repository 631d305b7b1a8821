import { AssetContainer } from '@babylonjs/core/assetContainer.js'
import type { Geometry } from '@babylonjs/core/Meshes/geometry.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { interleave, parsePly } from '../../core/ply.js'
import { outwardSideOf } from './triangles.js'

/** A PLY mesh, which Babylon's loaders would take for Gaussian splats. */
export function plyContainer(bytes: Uint8Array, scene: Scene): AssetContainer {
  const ply = parsePly(bytes)
  if (ply.indices.length === 0) throw new Error('it has points but no faces: show it with VolumeSplat')
  const data = Object.assign(new VertexData(), {
    positions: interleave(ply, 'x', 'y', 'z'),
    indices: ply.indices,
    normals: [],
  })
  VertexData.ComputeNormals(data.positions, data.indices, data.normals, { useRightHandedSystem: true })
  const colors = interleave(ply, 'red', 'green', 'blue', 'red')
  if (colors) data.colors = colors.map((part, i) => (i % 4 === 3 ? 1 : ply.whole.has('red') ? part / 255 : part))

  const mesh = new Mesh('ply', scene)
  data.applyToMesh(mesh)
  mesh.sideOrientation = outwardSideOf(scene)
  // The file's space is right-handed.
  if (!scene.useRightHandedSystem) mesh.scaling.z = -1
  const container = new AssetContainer(scene)
  container.meshes.push(mesh)
  container.geometries.push(mesh.geometry as Geometry)
  container.removeAllFromScene()
  return container
}
