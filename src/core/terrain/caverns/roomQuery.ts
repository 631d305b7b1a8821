import { FieldError, record, vector } from '../../schema.js'
import { boxAround, cornersOf, isInBox } from '../density/field.js'
import type { TerrainSpace } from '../space.js'
import type { CaveMap, Room } from './caveMap.js'
import { placedRoom } from './caveMap.js'

/** The rooms whose floor is in a box. The box and the rooms are in the world. */
export function roomsIn<Q>(map: CaveMap | undefined, region: unknown, space: TerrainSpace<Q>): Room<Q>[] {
  const { min, max } = record({ min: vector(), max: vector() }).parse(region, 'region')
  if (min.some((part, axis) => part > max[axis])) throw new FieldError('region.max', 'must not be below min')
  const box = boxAround([min, max])
  return (map?.rooms(boxAround(cornersOf(box).map(space.toTerrain))) ?? [])
    .filter(({ floor }) => isInBox(space.toWorld(floor), box))
    .map((room) => placedRoom(room, space.toWorld, space.toPoint))
}
