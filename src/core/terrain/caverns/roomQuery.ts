import { FieldError, record, type Vec3, vector } from '../../schema.js'
import { add, length } from '../../vector.js'
import type { Density, DensityOf } from '../density/density.js'
import { boxAround, cornersOf, isInBox } from '../density/field.js'
import { placedField, placementOf } from '../density/placements.js'
import type { TerrainSpace } from '../space.js'
import type { CaveMap, Room } from './caveMap.js'
import { requireCaverns } from './code.js'

/** The rooms whose floor is in a box. The box and the rooms are in the world. */
export function roomsIn<Q>(map: CaveMap | undefined, region: unknown, space: TerrainSpace<Q>): Room<Q>[] {
  const { min, max } = record({ min: vector(), max: vector() }).parse(region, 'region')
  if (min.some((part, axis) => part > max[axis])) throw new FieldError('region.max', 'must not be below min')
  const box = boxAround([min, max])
  return (map?.rooms(boxAround(cornersOf(box).map(space.toTerrain))) ?? [])
    .filter(({ floor }) => isInBox(space.toWorld(floor), box))
    .map((room) => placedRoom(room, space.toWorld, space.toPoint))
}

/** The map of the first `caverns` in a density. Caverns that are bent or repeated have none. */
export function caveMapOf(density: Density): CaveMap | undefined {
  if (density.type === 'caverns') return requireCaverns().mapOf(density)
  if (!('of' in density) || ['warp', 'twist', 'repeat'].includes(density.type)) return undefined
  const map = [density.of].flat().reduce<CaveMap | undefined>((found, part) => found ?? caveMapOf(part), undefined)
  return map && density.type === 'transform' ? movedMap(map, density) : map
}

function movedMap(map: CaveMap, { position, rotation, scale }: DensityOf<'transform'>): CaveMap {
  const { toInner, toOuter } = placementOf(position, rotation, scale)
  return {
    biomes: map.biomes,
    spacing: map.spacing * scale[0],
    biomeAt: (point) => map.biomeAt(toInner(point)),
    biomeField: (name) => placedField(map.biomeField(name), position, rotation, scale),
    rooms: (box) =>
      map
        .rooms(boxAround(cornersOf(box).map(toInner)))
        .map((room) => placedRoom(room, toOuter, (point) => point))
        .filter(({ floor }) => isInBox(floor, box)),
  }
}

function placedRoom<Q>(room: Room, toWorld: (point: Vec3) => Vec3, toPoint: (point: Vec3) => Q): Room<Q> {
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
