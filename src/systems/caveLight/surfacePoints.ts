import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Vec3 } from '../../core/schema.js'
import { add, cross, dot, length, scaled } from '../../core/vector.js'

/** A point of a mesh in its own space, and its outward normal times the area that it stands for. */
export interface SurfacePoint {
  readonly place: Vec3
  readonly area: Vec3
}

const [FEWEST, MOST] = [24, 1024]

/** About one point for each `areaPerPoint`, spread evenly over a mesh's triangles. */
export function pointsOn(mesh: AbstractMesh, areaPerPoint: number): SurfacePoint[] {
  const [positions, normals] = [mesh.getVerticesData('position') ?? [], mesh.getVerticesData('normal')]
  const listed = mesh.getIndices()
  const indices = listed?.length ? listed : Array.from({ length: positions.length / 3 }, (_, i) => i)
  const vectorAt = (floats: ArrayLike<number>, corner: number): Vec3 =>
    [0, 1, 2].map((axis) => floats[3 * indices[corner] + axis]) as Vec3
  const triangleAt = (first: number): { start: Vec3; sides: Vec3[]; normal: Vec3 } => {
    const start = vectorAt(positions, first)
    const sides = [1, 2].map((corner) => add(vectorAt(positions, first + corner), start, -1))
    return { start, sides, normal: cross(sides[1], sides[0]) }
  }
  const areas = Float64Array.from({ length: indices.length / 3 }, (_, i) => length(triangleAt(3 * i).normal) / 2)
  const total = areas.reduce((sum, area) => sum + area, 0)
  const share = total / Math.min(Math.max(Math.ceil(total / areaPerPoint), FEWEST), MOST)
  const points: SurfacePoint[] = []
  let [passed, next] = [0, share / 2]
  for (let i = 0; i < areas.length && share > 0; passed += areas[i++]) {
    for (; next < passed + areas[i]; next += share) {
      const { start, sides, normal } = triangleAt(3 * i)
      // Stratified from the first corner outwards, and by the golden ratio across.
      const [out, across] = [Math.sqrt((next - passed) / areas[i]), (0.5 + points.length * 0.618034) % 1]
      const sign = normals && dot(normal, vectorAt(normals, 3 * i)) < 0 ? -1 : 1
      points.push({
        place: add(add(start, sides[0], out * (1 - across)), sides[1], out * across),
        area: scaled(normal, (sign * share) / (2 * areas[i])),
      })
    }
  }
  return points
}
