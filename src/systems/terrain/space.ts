import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import type { TerrainSpace } from '../../core/terrain/space.js'
import { add, cross, dot, scaled } from '../../core/vector.js'

/** The transforms between a terrain's space and the world, in double precision. Babylon's matrices may be 32-bit. */
export function spaceOf(worldFromTerrain: Matrix): TerrainSpace<Vector3> {
  const { m } = worldFromTerrain
  const [x, y, z, origin] = [0, 4, 8, 12].map((at): Vec3 => [m[at], m[at + 1], m[at + 2]])
  const rows = [cross(y, z), cross(z, x), cross(x, y)].map((row) => scaled(row, 1 / dot(x, cross(y, z))))
  return {
    toWorld: (point) => add(add(add(origin, x, point[0]), y, point[1]), z, point[2]),
    toTerrain(point) {
      const offset = add(point, origin, -1)
      return [dot(rows[0], offset), dot(rows[1], offset), dot(rows[2], offset)]
    },
    toPoint: (point) => new Vector3(...point),
  }
}
