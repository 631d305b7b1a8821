import type { Vec3 } from '../schema.js'

/** Where a terrain stands in the world. */
export interface TerrainSpace<Q> {
  toTerrain(point: Vec3): Vec3
  toWorld(point: Vec3): Vec3
  /** Makes a point for the caller. */
  toPoint(point: Vec3): Q
}
