import { firstSample, type GridMesh, lastSample } from './grid.js'

/** Samples within this many cells of a triangle's bounding box get their exact distance to that triangle. */
const BAND = 1
/** Per triangle: a corner, two sides, and their three dot products. */
const STRIDE = 12

/**
 * The distance from every sample to the mesh, in samples. Those near the surface are measured directly; the rest try
 * their neighbours' nearest triangles, as in Robert Bridson's level-set construction.
 */
export function distancesToMesh({ dims, positions, indices }: GridMesh): Float32Array {
  const [sizeX, sizeY, sizeZ] = dims
  const squared = new Float32Array(sizeX * sizeY * sizeZ).fill(Number.POSITIVE_INFINITY)
  const nearest = new Int32Array(squared.length).fill(-1)
  const triangles = prepareTriangles(positions, indices)

  function tryTriangle(triangle: number, at: number, x: number, y: number, z: number): void {
    const distance = squaredDistance(triangles, triangle * STRIDE, x, y, z)
    if (distance >= squared[at]) return
    squared[at] = distance
    nearest[at] = triangle
  }

  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const [a, b, c] = [indices[triangle * 3] * 3, indices[triangle * 3 + 1] * 3, indices[triangle * 3 + 2] * 3]
    const first = (axis: number): number =>
      firstSample(positions[a + axis], positions[b + axis], positions[c + axis], BAND)
    const last = (axis: number): number =>
      lastSample(positions[a + axis], positions[b + axis], positions[c + axis], BAND, dims[axis])
    const [x0, x1, y0, y1, z1] = [first(0), last(0), first(1), last(1), last(2)]
    for (let z = first(2); z <= z1; z++) {
      for (let y = y0; y <= y1; y++)
        for (let x = x0; x <= x1; x++) tryTriangle(triangle, (z * sizeY + y) * sizeX + x, x, y, z)
    }
  }

  for (let sweep = 0; sweep < 8; sweep++) {
    const [dx, dy, dz] = [1, 2, 4].map((bit) => (sweep & bit ? -1 : 1))
    for (let z = dz > 0 ? 1 : sizeZ - 2; z >= 0 && z < sizeZ; z += dz) {
      for (let y = dy > 0 ? 1 : sizeY - 2; y >= 0 && y < sizeY; y += dy) {
        for (let x = dx > 0 ? 1 : sizeX - 2; x >= 0 && x < sizeX; x += dx) {
          const at = (z * sizeY + y) * sizeX + x
          if (squared[at] <= BAND * BAND) continue
          const fromX = nearest[at - dx]
          const fromY = nearest[at - dy * sizeX]
          const fromZ = nearest[at - dz * sizeX * sizeY]
          if (fromX >= 0 && fromX !== nearest[at]) tryTriangle(fromX, at, x, y, z)
          if (fromY >= 0 && fromY !== nearest[at]) tryTriangle(fromY, at, x, y, z)
          if (fromZ >= 0 && fromZ !== nearest[at]) tryTriangle(fromZ, at, x, y, z)
        }
      }
    }
  }
  return squared.map(Math.sqrt)
}

function prepareTriangles(positions: Float32Array, indices: Uint32Array): Float64Array {
  const triangles = new Float64Array((indices.length / 3) * STRIDE)
  for (let i = 0, at = 0; i < indices.length; i += 3, at += STRIDE) {
    for (let axis = 0; axis < 3; axis++) {
      const corner = positions[indices[i] * 3 + axis]
      const u = positions[indices[i + 1] * 3 + axis] - corner
      const v = positions[indices[i + 2] * 3 + axis] - corner
      triangles[at + axis] = corner
      triangles[at + 3 + axis] = u
      triangles[at + 6 + axis] = v
      triangles[at + 9] += u * u
      triangles[at + 10] += u * v
      triangles[at + 11] += v * v
    }
  }
  return triangles
}

function squaredDistance(triangles: Float64Array, at: number, x: number, y: number, z: number): number {
  const px = x - triangles[at]
  const py = y - triangles[at + 1]
  const pz = z - triangles[at + 2]
  const pp = px * px + py * py + pz * pz
  const pu = px * triangles[at + 3] + py * triangles[at + 4] + pz * triangles[at + 5]
  const pv = px * triangles[at + 6] + py * triangles[at + 7] + pz * triangles[at + 8]
  const uu = triangles[at + 9]
  const uv = triangles[at + 10]
  const vv = triangles[at + 11]
  // s and t are the projection's barycentric coordinates, times the determinant.
  const determinant = uu * vv - uv * uv
  const s = vv * pu - uv * pv
  const t = uu * pv - uv * pu
  if (s > 0 && t > 0 && s + t < determinant) return Math.max(pp - (s * pu + t * pv) / determinant, 0)
  const third = toSegment(pp - 2 * pu + uu, pv - pu - uv + uu, uu - 2 * uv + vv)
  return Math.max(Math.min(toSegment(pp, pu, uu), toSegment(pp, pv, vv), third), 0)
}

/** The squared distance from p to the segment from the origin to e, given p·p, p·e and e·e. */
function toSegment(pp: number, pe: number, ee: number): number {
  if (pe <= 0) return pp
  return pe >= ee ? pp - 2 * pe + ee : pp - (pe * pe) / ee
}
