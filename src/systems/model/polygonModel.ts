// Models in the formats that we read ourselves, since Babylon's loaders misread many ordinary files of them.

import { AssetContainer } from '@babylonjs/core/assetContainer.js'
import type { Geometry } from '@babylonjs/core/Meshes/geometry.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { decodeText } from '../../core/files/text.js'
import type { Mtl } from '../../core/mesh/mtl.js'
import { parseObj } from '../../core/mesh/obj.js'
import { parsePly } from '../../core/mesh/ply.js'
import { polygonsOfPly } from '../../core/mesh/plyPolygons.js'
import { farOriginOf, type Polygons, triangleMeshOf } from '../../core/mesh/polygons.js'
import { parseStl } from '../../core/mesh/stl.js'
import type { Vec3 } from '../../core/schema.js'
import { loadMaterials, type ModelFiles, readLibraries } from './mtlMaterials.js'

export type PolygonFormat = '.obj' | '.stl' | '.ply'

/**
 * From a file's right-handed space to a scene's, as Babylon's loaders turn it. An STL has z up. Each of those into a
 * left-handed scene is a mirror, so that nothing looks mirrored there.
 */
const AXES: Record<PolygonFormat, Record<'left' | 'right', (point: Vec3) => Vec3>> = {
  '.obj': { left: ([x, y, z]) => [0 - x, y, z], right: (point) => point },
  '.ply': { left: ([x, y, z]) => [x, y, 0 - z], right: (point) => point },
  '.stl': { left: ([x, y, z]) => [x, z, y], right: ([x, y, z]) => [x, z, 0 - y] },
}

/** Undefined for an OBJ of only points or lines, which Babylon's loader can show. */
export async function loadPolygons(
  format: PolygonFormat,
  bytes: Uint8Array,
  files: ModelFiles,
  scene: Scene,
  life: AbortSignal,
): Promise<AssetContainer | undefined> {
  const { parts, descriptions } = await parse(format, bytes, files)
  if (format === '.obj' && parts.length === 0) return undefined
  const used = new Set(parts.map(({ material }) => material))
  const container = new AssetContainer(scene)
  const materials = await loadMaterials(
    [...descriptions].filter(([name]) => used.has(name)),
    files,
    container,
    life,
  )
  const origin = parts[0] && farOriginOf(parts[0].positions)
  for (const part of parts) {
    const mesh = createMesh(part, origin, AXES[format][scene.useRightHandedSystem ? 'right' : 'left'], scene)
    mesh.material = materials.get(part.material as string) ?? null
    container.meshes.push(mesh)
    if (mesh.geometry) container.geometries.push(mesh.geometry as Geometry)
  }
  container.removeAllFromScene()
  return container
}

async function parse(
  format: PolygonFormat,
  bytes: Uint8Array,
  files: ModelFiles,
): Promise<{ parts: Polygons[]; descriptions: Map<string, Mtl> }> {
  if (format === '.stl') return { parts: parseStl(bytes), descriptions: new Map() }
  if (format === '.obj') {
    const { parts, libraries } = parseObj(decodeText(bytes))
    return { parts, descriptions: await readLibraries(libraries, files) }
  }
  const ply = parsePly(bytes)
  const [part, file] = [polygonsOfPly(ply), ply.textureFile]
  if (!file || !part.uvs) return { parts: [part], descriptions: new Map() }
  const diffuse = { file, scale: [1, 1], offset: [0, 0], strength: 1, isClamped: false }
  return { parts: [{ ...part, material: file }], descriptions: new Map([[file, { colors: {}, maps: { diffuse } }]]) }
}

function createMesh(part: Polygons, origin: Vec3 | undefined, turn: (point: Vec3) => Vec3, scene: Scene): Mesh {
  const { positions, normals, uvs, colors, indices } = triangleMeshOf(part, origin)
  const turned = (vectors: readonly number[]): Float32Array => {
    const floats = new Float32Array(vectors.length)
    for (let at = 0; at < floats.length; at += 3) floats.set(turn([vectors[at], vectors[at + 1], vectors[at + 2]]), at)
    return floats
  }
  const mesh = new Mesh(part.name, scene)
  if (indices.length === 0) return mesh
  // Babylon's own meshes wind the other way, which the mirror into a left-handed scene has seen to.
  const wound = scene.useRightHandedSystem ? indices.map((_, at) => indices[at + [0, 1, -1][at % 3]]) : indices
  const data = { positions: turned(positions), normals: turned(normals), uvs, colors, indices: wound }
  Object.assign(new VertexData(), data).applyToMesh(mesh)
  if (origin) {
    mesh.position.set(...turn(origin))
    mesh.metadata = { farOrigin: turn(origin) }
  }
  return mesh
}
