import type { Vec3 } from '../schema.js'

/** Where a terrain stands in the world. */
export interface TerrainSpace<Q> {
  toTerrain(point: Vec3): Vec3
  toWorld(point: Vec3): Vec3
  /** Converts to the vector type that the public API returns, such as Babylon's `Vector3`. */
  toPoint(point: Vec3): Q
}
