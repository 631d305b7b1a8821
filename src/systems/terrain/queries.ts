import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Observable } from '@babylonjs/core/Misc/observable.js'
import type { Vec3 } from '../../core/schema.js'
import { number, record, vector } from '../../core/schema.js'
import type { Edit } from '../../core/terrain/edits.js'
import type { Frame, TerrainShape } from '../../core/terrain/shape.js'
import { shapeOf } from '../../core/terrain/shape.js'
import { add, cross, dot, scaled } from '../../core/vector.js'
import type { StreamedTerrain } from './isoTerrain.js'

export interface Point {
  readonly x: number
  readonly y: number
  readonly z: number
}

/** An edit that was made, undone or redone, and the box in the world whose densities that has changed. */
export interface TerrainChange {
  readonly edit: Edit
  readonly min: Vector3
  readonly max: Vector3
}

/** An entity's terrain, in world space. The answers come from its density, not from what is meshed. */
export interface Terrain extends TerrainShape<Point, Vector3> {
  readonly onChange: Observable<TerrainChange>
  /** Its meshes as they are now, such as for a navigation mesh. */
  readonly meshes: Mesh[]
  /** Meshes a ball of the world, wherever the camera is, and waits for that. It stays until another is asked for. */
  whenReady(region: { center: Point; radius: number }): Promise<void>
}

const regionField = record({ center: vector(), radius: number(undefined, { above: 0 }) })

export function terrainOf(current: () => StreamedTerrain, whenReady: () => Promise<void>): Terrain {
  const shape = shapeOf<Point, Vector3>(() => {
    const terrain = current()
    return { history: terrain.history, frame: terrain.frame, changed: (edit) => terrain.changed(edit) }
  })
  return Object.defineProperties(shape, {
    onChange: { enumerable: true, get: () => current().onChange },
    meshes: { enumerable: true, get: () => current().meshes.filter((mesh) => mesh.isEnabled(false)) },
    whenReady: {
      enumerable: true,
      async value(region: unknown) {
        const { center, radius } = regionField.parse(region, 'region')
        current().keep(center, radius)
        await whenReady()
      },
    },
  }) as Terrain
}

/** In doubles, which Babylon's matrices need not be. */
export function frameOf(worldFromTerrain: Matrix): Frame<Vector3> {
  const { m } = worldFromTerrain
  const [x, y, z, origin] = [0, 4, 8, 12].map((at): Vec3 => [m[at], m[at + 1], m[at + 2]])
  const rows = [cross(y, z), cross(z, x), cross(x, y)].map((row) => scaled(row, 1 / dot(x, cross(y, z))))
  return {
    toWorld: (point) => add(add(add(origin, x, point[0]), y, point[1]), z, point[2]),
    toTerrain(point) {
      const offset = add(point, origin, -1)
      return [dot(rows[0], offset), dot(rows[1], offset), dot(rows[2], offset)]
    },
    give: (point) => new Vector3(...point),
  }
}
