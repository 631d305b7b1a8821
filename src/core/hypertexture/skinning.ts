import type { Vec3 } from '../schema.js'
import { add, cross, dot, length, normalized } from '../vector.js'
import type { Triangles } from './meshField.js'

/** Four joints and four weights per vertex. */
export interface SkinWeights {
  readonly joints: Float32Array
  readonly weights: Float32Array
  readonly jointCount: number
}

/** For each joint, the box round the vertices that it moves. Every posed vertex is a blend of points in those boxes. */
export function jointBounds(
  positions: Float32Array,
  { joints, weights, jointCount }: SkinWeights,
): ({ center: Vec3; half: Vec3 } | undefined)[] {
  const ends = new Array<[Vec3, Vec3] | undefined>(jointCount).fill(undefined)
  weights.forEach((weight, i) => {
    if (weight === 0) return
    const point = pointOf(positions, i >> 2)
    const [min, max] = ends[joints[i]] ?? [point, point]
    ends[joints[i]] = [
      min.map((part, axis) => Math.min(part, point[axis])) as Vec3,
      max.map((part, axis) => Math.max(part, point[axis])) as Vec3,
    ]
  })
  return ends.map(
    (pair) =>
      pair && {
        center: add(pair[0], add(pair[1], pair[0], -1), 0.5),
        half: add([0, 0, 0], add(pair[1], pair[0], -1), 0.5),
      },
  )
}

/**
 * Each vertex's displacement that offsets its triangles outward by 1, up to a length of 1.5 at sharp corners.
 * Coincident vertices get the same displacement, so seams stay closed.
 */
export function swellDirections({ positions, indices }: Triangles): Float32Array {
  const faces = new Map<string, Vec3[]>()
  for (let i = 0; i < indices.length; i += 3) {
    const corners = [0, 1, 2].map((corner) => pointOf(positions, indices[i + corner]))
    const normal = normalized(cross(add(corners[1], corners[0], -1), add(corners[2], corners[0], -1)))
    if (length(normal) > 0)
      for (const corner of corners) faces.set(corner.join(), [...(faces.get(corner.join()) ?? []), normal])
  }
  const directions = new Float32Array(positions.length)
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const normals = faces.get(pointOf(positions, vertex).join()) ?? []
    const mean = normalized(normals.reduce((sum, normal) => add(sum, normal), [0, 0, 0]))
    const minCosine = Math.max(Math.min(...normals.map((normal) => dot(normal, mean)), 1), 2 / 3)
    directions.set(
      mean.map((part) => part / minCosine),
      3 * vertex,
    )
  }
  return directions
}

function pointOf(positions: Float32Array, vertex: number): Vec3 {
  return [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]]
}
