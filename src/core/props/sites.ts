import { cellKey, scramble } from '../noise.js'
import type { Vec3 } from '../schema.js'
import type { SurfaceMesh } from '../terrain/surface.js'
import { add, normalized } from '../vector.js'

/** A place for a prop. */
export interface Site {
  readonly point: Vec3
  readonly normal: Vec3
  /** The two indices of its line, and how many voxels along that it lies. */
  readonly line: Vec3
  /** A 32-bit hash of those, of the line's axis and of the seed. */
  readonly key: number
}

/** A line passes through this middle share of its square, so two neighbours are never nearer than the rest. */
const JITTER = 0.75

/**
 * Stratified points on a mesh. Along each axis runs a jittered grid of lines, and a triangle takes those of the axis
 * that it faces most. So a point lies on the mesh, and depends on no other triangle. `corner` is the mesh's origin.
 */
export function sitesOn(mesh: SurfaceMesh, corner: Vec3, spacing: number, seed: number, voxelSize: number): Site[] {
  const { positions, normals, indices } = mesh
  const sites = new Map<number, Site>()
  for (let first = 0; first < indices.length; first += 3) {
    const a = 3 * indices[first]
    const b = 3 * indices[first + 1]
    const c = 3 * indices[first + 2]
    const facingX = Math.abs(normals[a] + normals[b] + normals[c])
    const facingY = Math.abs(normals[a + 1] + normals[b + 1] + normals[c + 1])
    const facingZ = Math.abs(normals[a + 2] + normals[b + 2] + normals[c + 2])
    const axis = facingY >= Math.max(facingX, facingZ) ? 1 : facingX >= facingZ ? 0 : 2
    const u = (axis + 1) % 3
    const v = (axis + 2) % 3
    const au = positions[a + u] + corner[u]
    const av = positions[a + v] + corner[v]
    const bu = positions[b + u] - positions[a + u]
    const bv = positions[b + v] - positions[a + v]
    const cu = positions[c + u] - positions[a + u]
    const cv = positions[c + v] - positions[a + v]
    const area = bu * cv - bv * cu
    const lastI = Math.floor((au + Math.max(0, bu, cu)) / spacing)
    const lastJ = Math.floor((av + Math.max(0, bv, cv)) / spacing)
    for (let i = Math.floor((au + Math.min(0, bu, cu)) / spacing); i <= lastI; i++) {
      for (let j = Math.floor((av + Math.min(0, bv, cv)) / spacing); j <= lastJ; j++) {
        const hash = scramble(scramble(cellKey(i, j, axis, seed)))
        const du = (i + 0.5 + JITTER * (((hash & 0xffff) + 0.3) / 0x10000 - 0.5)) * spacing - au
        const dv = (j + 0.5 + JITTER * (((hash >>> 16) + 0.6) / 0x10000 - 0.5)) * spacing - av
        const s = (du * cv - dv * cu) / area
        const t = (bu * dv - bv * du) / area
        if (!(s >= 0 && t >= 0 && s + t <= 1)) continue
        const point = add(blend(positions, a, b, c, s, t), corner)
        const along = Math.floor(point[axis] / voxelSize)
        const key = scramble(scramble(cellKey(hash, along, 0, seed)))
        sites.set(key, {
          point,
          normal: normalized(blend(normals, a, b, c, s, t), [0, 1, 0]),
          line: [i, j, along],
          key,
        })
      }
    }
  }
  return [...sites.values()]
}

/** The vector at barycentric `s` and `t` between those that start at `a`, `b` and `c`. */
function blend(floats: Float32Array, a: number, b: number, c: number, s: number, t: number): Vec3 {
  return [0, 1, 2].map((k) => (1 - s - t) * floats[a + k] + s * floats[b + k] + t * floats[c + k]) as Vec3
}
