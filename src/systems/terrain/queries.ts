import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Observable } from '@babylonjs/core/Misc/observable.js'
import type { Lighting } from '../../core/light/lightAt.js'
import { number, record, vector } from '../../core/schema.js'
import type { TerrainShape } from '../../core/terrain/shape.js'
import { shapeOf } from '../../core/terrain/shape.js'
import type { StreamedTerrain, TerrainChange } from './isoTerrain.js'

export interface Point {
  readonly x: number
  readonly y: number
  readonly z: number
}

/** An entity's terrain, in world space. The answers come from its density, not from what is meshed. */
export interface Terrain extends TerrainShape<Point, Vector3> {
  readonly onChange: Observable<TerrainChange>
  /** Its meshes as they are now, such as for a navigation mesh. */
  readonly meshes: Mesh[]
  /**
   * Meshes a world-space sphere wherever the camera is, and resolves when done. It stays meshed until the next call.
   */
  whenReady(region: { center: Point; radius: number }): Promise<void>
}

const regionField = record({ center: vector(), radius: number(undefined, { above: 0 }) })

export function terrainOf(
  current: () => StreamedTerrain,
  whenReady: () => Promise<void>,
  lighting: () => Partial<Lighting>,
): Terrain {
  const shape = shapeOf<Point, Vector3>(() => {
    const terrain = current()
    terrain.requireApplied()
    const { history, caves, space } = terrain
    return { history, caves, space, changed: (edit) => terrain.changed(edit), lighting }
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
