import type { Vec3 } from '../schema.js'
import type { SurfaceMesh } from '../terrain/surface.js'
import { add, cross, normalized, scaled } from '../vector.js'

/** How a vertex looks: its brightness, how far it is ivory rather than the prop's colour, and how much it glows. */
export type Finish = [tone: number, pallor: number, glow: number]

export interface PropMesh extends SurfaceMesh {
  /** A `Finish` for each vertex. */
  readonly finishes: Float32Array
}

export type Ring = [height: number, radius: number, ...finish: Finish]

/** Builds a small mesh from triangles and surfaces of revolution. */
export class Modeller {
  private readonly points: Vec3[] = []
  private readonly normals: Vec3[] = []
  private readonly finishes: Finish[] = []
  private readonly indices: number[] = []

  /** A flat triangle. The cross product of its first two sides points out. */
  facet(corners: readonly Vec3[], finishes: readonly Finish[]): void {
    this.join(corners.map((corner, i) => this.vertex(corner, finishes[i])))
  }

  /** Revolves rings about y, from the bottom up on the outside, and moves each point by `place`. */
  lathe(rings: readonly Ring[], sides: number, place: (point: Vec3) => Vec3, isFaceted = false): void {
    const first = this.points.length
    const corners = rings.flatMap(([height, radius, ...finish]) =>
      Array.from({ length: sides }, (_, side) => {
        const angle = (2 * Math.PI * side) / sides
        return { finish, point: place([radius * Math.cos(angle), height, -radius * Math.sin(angle)]) }
      }),
    )
    if (!isFaceted) for (const { point, finish } of corners) this.vertex(point, finish)
    const at = (ring: number, side: number): number => ring * sides + (rings[ring][1] === 0 ? 0 : side % sides)
    for (let ring = 0; ring < rings.length - 1; ring++) {
      for (let side = 0; side < sides; side++) {
        const [a, b, c, d] = [at(ring, side), at(ring, side + 1), at(ring + 1, side + 1), at(ring + 1, side)]
        for (const triangle of [a !== b && [a, b, c], c !== d && [a, c, d]]) {
          if (!triangle) continue
          const own = (i: number): number => (isFaceted ? this.vertex(corners[i].point, corners[i].finish) : first + i)
          this.join(triangle.map(own))
        }
      }
    }
  }

  finish(): PropMesh {
    return {
      positions: Float32Array.from(this.points.flat()),
      normals: Float32Array.from(this.normals.flatMap((normal) => normalized(normal, [0, 1, 0]))),
      finishes: Float32Array.from(this.finishes.flat()),
      indices: Uint32Array.from(this.indices),
    }
  }

  private vertex(point: Vec3, finish: Finish): number {
    this.normals.push([0, 0, 0])
    this.finishes.push(finish)
    return this.points.push(point) - 1
  }

  private join(triangle: readonly number[]): void {
    const [a, b, c] = triangle.map((vertex) => this.points[vertex])
    const normal = normalized(cross(add(b, a, -1), add(c, a, -1)))
    for (const vertex of triangle) this.normals[vertex] = add(this.normals[vertex], normal)
    this.indices.push(...triangle)
  }
}

/** Scales a part, tilts it by `tilt` radians away from y, moves it `away` from the middle, and turns it about y. */
export function posed(scale: number, tilt: number, away: number, turn: number): (point: Vec3) => Vec3 {
  return (point) => {
    const [x, y, z] = scaled(point, scale)
    const [out, up] = [away + x * Math.cos(tilt) + y * Math.sin(tilt), y * Math.cos(tilt) - x * Math.sin(tilt)]
    return [out * Math.cos(turn) + z * Math.sin(turn), up, z * Math.cos(turn) - out * Math.sin(turn)]
  }
}
