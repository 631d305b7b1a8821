import type { Vec3 } from '../schema.js'
import { caveMapOf } from '../terrain/caverns/roomQuery.js'
import type { Density } from '../terrain/density/density.js'
import type { Box } from '../terrain/density/field.js'

export interface RoomPool {
  /** The room's `id`. */
  readonly room: string
  readonly biome: string
  readonly center: Vec3
  readonly radius: number
}

/** The pools of the rooms whose floor is in any of the boxes. One that is in several is listed as often. */
export function findPools({ density, boxes }: { density: Density; boxes: readonly Box[] }): RoomPool[] {
  const map = caveMapOf(density)
  const rooms = boxes.flatMap((box) => map?.rooms(box) ?? [])
  return rooms.flatMap(({ id, biome, pool }) => (pool ? { room: id, biome, ...pool } : []))
}
