import type { Vec3 } from '../../schema.js'
import { FieldError } from '../../schema.js'
import { add, length } from '../../vector.js'
import type { Density, DensityOf } from '../density/density.js'
import type { Box, DensityField } from '../density/field.js'
import { boxAround, cornersOf, isInBox } from '../density/field.js'
import { placedField, placementOf } from '../density/placements.js'
import { caveSystemOf } from './caveSystem.js'
import type { Cell } from './roomGrid.js'
import { cellsIn, countCells, isSameCell } from './roomGrid.js'

/** A way out of a room. */
export interface Exit<P = Vec3> {
  /** The `id` of the room that it leads to. */
  readonly to: string
  readonly kind: 'passage' | 'crawlway' | 'shaft'
  /** Points on the passage's floor, from this room's `floor` to the next one's. */
  readonly path: P[]
  /** Whether a character can walk it upright, both ways. */
  readonly isWalkable: boolean
}

/** A room of `densities.caverns`, as it is before any edit. */
export interface Room<P = Vec3> {
  readonly id: string
  readonly shape: 'hall' | 'dome' | 'gallery' | 'chasm' | 'junction' | 'mouth'
  /** A point to stand on, in the middle. */
  readonly floor: P
  readonly radius: number
  readonly biome: string
  /** A closed basin in the floor. `center` is on the surface of the water that it can hold. */
  readonly pool: { readonly center: P; readonly radius: number } | null
  readonly exits: Exit<P>[]
}

/** What a biome adds to the shape of its rooms. The system that uses each part checks it. */
export interface BiomeContents {
  readonly name: string
  readonly rocks: readonly object[]
  readonly props: readonly object[]
  readonly growth: readonly object[]
  readonly water: object | null
  readonly mood: object
}

/** The rooms and biomes of a density, in its own space. */
export interface CaveMap {
  readonly biomes: readonly BiomeContents[]
  /** The distance from one room to the next. */
  readonly spacing: number
  /** The rooms whose `floor` is in a box. */
  rooms(box: Box): Room[]
  biomeAt(point: Vec3): string
  /** Positive within a biome, and near its border about the distance from that. */
  biomeField(name: string): DensityField
}

/** The most places for a room that one query may visit. */
const MOST_CELLS = 30_000
/** Points to stand on are this far above the floor, so that they are in the air. */
const LIFT: Vec3 = [0, 0.05, 0]

/** The map of the first `caverns` in a density. Caverns that are bent or repeated have none. */
export function caveMapOf(density: Density): CaveMap | undefined {
  if (density.type === 'caverns') return mapOf(density)
  if (!('of' in density) || ['warp', 'twist', 'repeat'].includes(density.type)) return undefined
  const map = [density.of].flat().reduce<CaveMap | undefined>((found, part) => found ?? caveMapOf(part), undefined)
  return map && density.type === 'transform' ? movedMap(map, density) : map
}

function mapOf(density: DensityOf<'caverns'>): CaveMap {
  const system = caveSystemOf(density)

  function roomAt(cell: Cell): Room {
    const { plan, pool } = system.room(cell)
    const exits = system.graph
      .node(cell)
      .links()
      .map((link) => ({
        to: system.room(isSameCell(link.from, cell) ? link.to : link.from).plan.id,
        kind: link.kind,
        path: system.pathOf(link, cell).map((point) => add(point, LIFT)),
        isWalkable: link.kind === 'passage',
      }))
    const { id, shape, floor, radius, biome } = plan
    return { id, shape, floor: add(floor, LIFT), radius, biome: biome.name, pool: pool(), exits }
  }

  return {
    biomes: density.biomes,
    spacing: system.plan.spacing,
    biomeAt: (point) => system.biomes.at(point).name,
    biomeField: (name) => system.biomes.fieldOf(name),
    rooms(box) {
      const range = system.grid.cellsNear(box)
      if (countCells(range) > MOST_CELLS)
        throw new FieldError(
          'region',
          `is too large to list: it has places for ${countCells(range)} rooms, and the most is ${MOST_CELLS}. Take it in parts`,
        )
      return (countCells(range) > 0 ? cellsIn(range) : [])
        .filter((cell) => isInBox(add(system.graph.node(cell).floor, LIFT), box) && system.graph.node(cell).isRoom())
        .map(roomAt)
    },
  }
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

export function placedRoom<Q>(room: Room, toWorld: (point: Vec3) => Vec3, toPoint: (point: Vec3) => Q): Room<Q> {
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
