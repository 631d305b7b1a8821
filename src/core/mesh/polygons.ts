// From the polygons of a file, whose corners pick each attribute apart, to the indexed triangles that a GPU draws.

import earcut from 'earcut'
import type { Vec3 } from '../schema.js'

export interface Attribute {
  readonly values: ArrayLike<number>
  /** The item for each corner, or -1 for none. By default it is the corner's position's. */
  readonly picks?: ArrayLike<number>
}

/** Faces that wind anticlockwise, seen from outside in a right-handed space. */
export interface Polygons {
  readonly name: string
  readonly material?: string
  readonly positions: ArrayLike<number>
  /** The number of each face's corners, and the position of each corner in turn. */
  readonly sizes: ArrayLike<number>
  readonly corners: ArrayLike<number>
  readonly normals?: Attribute
  readonly uvs?: Attribute
  /** Red, green and blue, in 0–1. */
  readonly colors?: Attribute
  /** Where normals are missing, the faces of a group share theirs, and those of group 0 are flat. By default all are in one. */
  groupOf?(face: number): number
}

export interface TriangleMesh {
  readonly positions: number[]
  readonly normals: number[]
  readonly uvs?: number[]
  /** With an alpha of 1. */
  readonly colors?: number[]
  readonly indices: number[]
}

/** A model is far out from this many times its own size. */
const FAR = 256

/** Positions are counted from `origin`. A face with a corner that is not finite is left out. */
export function triangleMeshOf(polygons: Polygons, origin: Vec3 = [0, 0, 0]): TriangleMesh {
  const { positions, sizes, corners, groupOf = () => 1 } = polygons
  const builder = new VertexBuilder(polygons, origin)
  const indices: number[] = []
  for (let face = 0, first = 0; face < sizes.length; first += sizes[face++]) {
    const points: Vec3[] = []
    for (let i = 0; i < sizes[face]; i++) {
      const at = 3 * corners[first + i]
      points.push([positions[at] - origin[0], positions[at + 1] - origin[1], positions[at + 2] - origin[2]])
    }
    const normal = areaVectorOf(points)
    if (points.length < 3 || !normal.every(Number.isFinite)) continue
    const vertices = points.map((_, i) => builder.vertexAt(first + i, normal, groupOf(face)))
    for (const corner of triangulate(points, normal)) indices.push(vertices[corner])
  }
  return { ...builder.finish(), indices }
}

/** Twice a polygon's area, along its normal (Martin Newell's method). */
function areaVectorOf(points: readonly Vec3[]): Vec3 {
  const sum: Vec3 = [0, 0, 0]
  points.forEach((point, i) => {
    const next = points[(i + 1) % points.length]
    for (let axis = 0; axis < 3; axis++) {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3]
      sum[axis] += (point[u] - next[u]) * (point[v] + next[v])
    }
  })
  return sum
}

/** A convex polygon is a fan from its first corner, as in other programs. Any other has its ears cut. */
function triangulate(points: readonly Vec3[], normal: Vec3): number[] {
  if (points.length === 3) return [0, 1, 2]
  const sizes = normal.map(Math.abs)
  const axis = sizes.indexOf(Math.max(...sizes))
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3]
  const turnOf = (a: Vec3, b: Vec3, c: Vec3): number =>
    ((b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u])) * normal[axis]
  const isConvex = points.every(
    (point, i) => turnOf(point, points[(i + 1) % points.length], points[(i + 2) % points.length]) >= 0,
  )
  if (isConvex) return points.slice(2).flatMap((_, i) => [0, i + 1, i + 2])
  const ears = earcut(points.flatMap((point) => [point[u], point[v]]))
  for (let at = 0; at < ears.length; at += 3) {
    if (turnOf(points[ears[at]], points[ears[at + 1]], points[ears[at + 2]]) < 0)
      [ears[at + 1], ears[at + 2]] = [ears[at + 2], ears[at + 1]]
  }
  return ears
}

interface Vertex {
  readonly index: number
  readonly position: number
  /** The item of each attribute. A normal that is made has -1 less its group. */
  readonly normalPick: number
  readonly uvPick: number
  readonly colorPick: number
  /** Shared by all the vertices of one position and group, while it is summed. */
  readonly normal: Vec3
}

/** Makes one vertex for all the corners that agree. */
class VertexBuilder {
  private readonly polygons: Polygons
  private readonly origin: Vec3
  private readonly vertices: Vertex[] = []
  private readonly byPosition = new Map<number, Vertex[]>()

  constructor(polygons: Polygons, origin: Vec3) {
    this.polygons = polygons
    this.origin = origin
  }

  vertexAt(corner: number, faceNormal: Vec3, group: number): number {
    const { corners, normals, uvs, colors } = this.polygons
    const position = corners[corner]
    const pickOf = (attribute?: Attribute): number => (attribute ? (attribute.picks?.[corner] ?? position) : -1)
    const given = itemOf(normals, pickOf(normals), 3) as Vec3 | undefined
    const isMade = !(given && Math.hypot(...given) > 0)
    const [normalPick, uvPick, colorPick] = [isMade ? -1 - group : pickOf(normals), pickOf(uvs), pickOf(colors)]

    const isFlat = isMade && group === 0
    const others = (!isFlat && this.byPosition.get(position)) || []
    const normal = others.find((other) => other.normalPick === normalPick)?.normal ?? (isMade ? [0, 0, 0] : given)
    if (isMade) for (let axis = 0; axis < 3; axis++) normal[axis] += faceNormal[axis]
    const same = others.find(
      (other) => other.normal === normal && other.uvPick === uvPick && other.colorPick === colorPick,
    )
    if (same) return same.index
    const vertex = { index: this.vertices.length, position, normalPick, uvPick, colorPick, normal }
    this.vertices.push(vertex)
    if (!isFlat && others.push(vertex) === 1) this.byPosition.set(position, others)
    return vertex.index
  }

  finish(): Omit<TriangleMesh, 'indices'> {
    const { polygons, origin, vertices } = this
    const mesh: Omit<TriangleMesh, 'indices'> = {
      positions: [],
      normals: [],
      uvs: vertices.some(({ uvPick }) => uvPick >= 0) ? [] : undefined,
      colors: polygons.colors && [],
    }
    for (const { position, normal, uvPick, colorPick } of vertices) {
      const length = Math.hypot(...normal)
      for (let axis = 0; axis < 3; axis++) {
        mesh.positions.push(polygons.positions[3 * position + axis] - origin[axis])
        mesh.normals.push(length > 0 ? normal[axis] / length : Number(axis === 1))
      }
      mesh.uvs?.push(...(itemOf(polygons.uvs, uvPick, 2) ?? [0, 0]))
      mesh.colors?.push(...(itemOf(polygons.colors, colorPick, 3) ?? [1, 1, 1]), 1)
    }
    return mesh
  }
}

function itemOf(attribute: Attribute | undefined, pick: number, width: number): number[] | undefined {
  if (!attribute || pick < 0) return undefined
  const { values } = attribute
  return width === 2
    ? [values[2 * pick], values[2 * pick + 1]]
    : [values[3 * pick], values[3 * pick + 1], values[3 * pick + 2]]
}

/** A point to count positions from, where they lie so far out that 32-bit floats would spoil their shape. */
export function farOriginOf(positions: ArrayLike<number>): Vec3 | undefined {
  const ends = [0, 1, 2].map((axis) => {
    let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
    for (let at = axis; at < positions.length; at += 3) {
      if (!Number.isFinite(positions[at])) continue
      min = Math.min(min, positions[at])
      max = Math.max(max, positions[at])
    }
    return [min, max]
  })
  const center = ends.map(([min, max]) => Math.fround((min + max) / 2)) as Vec3
  const extent = Math.max(...ends.map(([min, max]) => max - min))
  return Math.max(...center.map(Math.abs)) > FAR * extent ? center : undefined
}
