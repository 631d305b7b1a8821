import type { Vec3 } from '../../schema.js'
import { FieldError, record, vector } from '../../schema.js'
import { add, length } from '../../vector.js'
import { boxAround, cornersOf } from '../density/field.js'
import type { TerrainSpace } from '../space.js'
import type { CaveMap, Room } from './caveMap.js'

/** The rooms whose floor is in a box. The box and the rooms are in the world. */
export function roomsIn<Q>(map: CaveMap | undefined, region: unknown, space: TerrainSpace<Q>): Room<Q>[] {
  const { min, max } = record({ min: vector(), max: vector() }).parse(region, 'region')
  if (min.some((part, axis) => part > max[axis])) throw new FieldError('region.max', 'must not be below min')
  const isInside = (point: Vec3): boolean => point.every((part, axis) => part >= min[axis] && part <= max[axis])
  return (map?.rooms(boxAround(cornersOf(boxAround([min, max])).map(space.toTerrain))) ?? [])
    .filter(({ floor }) => isInside(space.toWorld(floor)))
    .map((room) => placedRoom(room, space))
}

export function placedRoom<Q>(room: Room, { toWorld, toPoint }: Omit<TerrainSpace<Q>, 'toTerrain'>): Room<Q> {
  const place = (point: Vec3): Q => toPoint([...toWorld(point)])
  const scale = length(add(toWorld([1, 0, 0]), toWorld([0, 0, 0]), -1))
  return {
    ...room,
    floor: place(room.floor),
    radius: scale * room.radius,
    pool: room.pool && { center: place(room.pool.center), radius: scale * room.pool.radius },
    exits: room.exits.map((exit) => ({ ...exit, path: exit.path.map(place) })),
  }
}
