// Which side of a mesh's triangles is matter, where the triangles alone mislead.

import type { Vec3 } from '../schema.js'
import { add, cross, dot, length } from '../vector.js'
import type { GridMesh } from './grid.js'

type Triangles = Pick<GridMesh, 'positions' | 'indices'>

function cornersOf({ positions, indices }: Triangles, first: number): Vec3[] {
  return [0, 1, 2].map((corner): Vec3 => {
    const at = 3 * indices[first + corner]
    return [positions[at], positions[at + 1], positions[at + 2]]
  })
}

/** A double-sided mesh has each triangle twice, back to back, so it encloses nothing. This keeps the first of each pair. */
export function singleSided(mesh: Triangles): Uint32Array {
  const { positions: p, indices } = mesh
  // Pairs cancel in the signed volume, which few other meshes do, so most are spared the search.
  let [volume, total] = [0, 0]
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [3 * indices[i], 3 * indices[i + 1], 3 * indices[i + 2]]
    const part = dot([p[a], p[a + 1], p[a + 2]], cross([p[b], p[b + 1], p[b + 2]], [p[c], p[c + 1], p[c + 2]]))
    volume += part
    total += Math.abs(part)
  }
  if (Math.abs(volume) > 1e-6 * total) return indices
  const firsts = new Map<string, number>()
  for (let i = indices.length - 3; i >= 0; i -= 3) firsts.set(cornersOf(mesh, i).map(String).sort().join(' '), i)
  const kept = new Set(firsts.values())
  return 6 * kept.size > 1.05 * indices.length ? indices : indices.filter((_, i) => kept.has(i - (i % 3)))
}

/** The share of the inside's border that is no triangle, but a lid that ray stabbing has put over an opening. */
export function shareOfLids([sizeX, sizeY]: Vec3, inside: Uint8Array, distances: Float32Array): number {
  let [lids, faces] = [0, 0]
  for (const stride of [1, sizeX, sizeX * sizeY]) {
    for (let at = stride; at < inside.length; at++) {
      if (inside[at] === inside[at - stride]) continue
      faces++
      if (distances[at] + distances[at - stride] > 1.5) lids++
    }
  }
  return lids / faces || 0
}

/** Whether the triangles fill a box that is flat along one axis, as those of a ground or a plane do. */
export function isRectangle(mesh: Triangles, sides: Vec3): boolean {
  const [thinnest, width, depth] = sides.toSorted((a, b) => a - b)
  let area = 0
  for (let i = 0; i < mesh.indices.length && thinnest < 1e-6 * depth; i += 3) {
    const [a, b, c] = cornersOf(mesh, i)
    area += length(cross(add(b, a, -1), add(c, a, -1))) / 2
  }
  return Math.abs(area / (width * depth) - 1) < 1e-3
}
