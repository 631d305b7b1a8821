import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js'
import type { Scene } from '@babylonjs/core/scene.js'
import bunny from 'bunny'

interface Triangles {
  positions: number[][]
  cells: number[][]
}

/** The Stanford bunny. Each round of smoothing gives four times its 3,674 triangles. */
export function createBunny(scene: Scene, rounds = 1): Mesh {
  let triangles: Triangles = bunny
  for (let round = 0; round < rounds; round++) triangles = subdivide(triangles)
  const data = new VertexData()
  data.positions = triangles.positions.flatMap(([x, y, z]) => [x, y, -z])
  data.indices = triangles.cells.flat()
  data.normals = []
  VertexData.ComputeNormals(data.positions, data.indices, data.normals)
  const mesh = new Mesh('bunny', scene)
  data.applyToMesh(mesh)
  return mesh
}

/**
 * The bunny as a PLY file, for a scene that swaps its model. A mesh passed as `Model.source` stays the scene's own, and
 * would remain visible after the swap.
 */
export function bunnyFile(): File {
  const { positions, cells } = subdivide(bunny)
  const header = `ply\nformat ascii 1.0\nelement vertex ${positions.length}\nproperty float x\nproperty float y\nproperty float z\nelement face ${cells.length}\nproperty list uchar int vertex_indices\nend_header`
  const rows = [...positions.map((point) => point.map((part) => part.toFixed(4))), ...cells.map((cell) => [3, ...cell])]
  return new File([[header, ...rows.map((row) => row.join(' '))].join('\n')], 'bunny.ply')
}

/** Charles Loop's subdivision (1987) of a closed mesh, with Joe Warren's weights. */
function subdivide({ positions, cells }: Triangles): Triangles {
  const rings = positions.map((): number[] => [])
  const opposite = new Map<string, number>()
  for (const cell of cells) {
    for (let i = 0; i < 3; i++) {
      rings[cell[i]].push(cell[(i + 1) % 3])
      opposite.set(`${cell[i]} ${cell[(i + 1) % 3]}`, cell[(i + 2) % 3])
    }
  }
  const blend = (own: number[], others: number[], share: number): number[] => {
    const mean = (ids: number[], axis: number): number =>
      ids.reduce((sum, id) => sum + positions[id][axis], 0) / ids.length
    return [0, 1, 2].map((axis) => (1 - share) * mean(own, axis) + share * mean(others, axis))
  }
  const smoothed = rings.map((ring, id) => blend([id], ring, 3 / 8))
  const midpoints = new Map<string, number>()
  const midpointOf = (a: number, b: number): number => {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`
    const oppositeVertices = [opposite.get(`${a} ${b}`) ?? a, opposite.get(`${b} ${a}`) ?? b]
    if (!midpoints.has(key)) midpoints.set(key, smoothed.push(blend([a, b], oppositeVertices, 1 / 4)) - 1)
    return midpoints.get(key) as number
  }
  const quartered = cells.flatMap(([a, b, c]) => {
    const [ab, bc, ca] = [midpointOf(a, b), midpointOf(b, c), midpointOf(c, a)]
    return [
      [a, ab, ca],
      [b, bc, ab],
      [c, ca, bc],
      [ab, bc, ca],
    ]
  })
  return { positions: smoothed, cells: quartered }
}
