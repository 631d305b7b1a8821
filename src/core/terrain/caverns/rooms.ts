// The hollows of rooms, and their pools.

import { clamp, mix } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add, scaled } from '../../vector.js'
import type { RoomGraph } from './graph.js'
import type { BiomeShapes, BiomeValues } from './options.js'
import { ROOM_SHAPES } from './options.js'
import type { Relief, Shape } from './primitives.js'
import { CLEARANCE, HOLLOW, SOLID } from './primitives.js'
import type { Random } from './random.js'
import { pickWeighted, randomFor } from './random.js'
import type { Cell } from './roomGrid.js'
import { isSameCell } from './roomGrid.js'
import { heading, levelDistance, roomiestSpot } from './routes.js'

export const UP: Vec3 = [0, 1, 0]
/** Natural floors lie this far below the walkways, which then rarely cut into them. */
export const FLOOR_DROP = 0.06
/** The share of the rooms that are on the way to others, and are only a widening of their passages. */
const JUNCTIONS = 0.22

export interface RoomPlan {
  readonly id: string
  readonly cell: Cell
  readonly shape: (typeof ROOM_SHAPES)[number] | 'junction' | 'mouth'
  readonly floor: Vec3
  readonly radius: number
  /** How far its hollows may go above and below its floor. */
  readonly headroom: number
  readonly footroom: number
  readonly isOverRoom: boolean
  readonly biome: BiomeValues
}

export interface Pool {
  readonly center: Vec3
  readonly radius: number
}

export function planRoom(graph: RoomGraph, cell: Cell, biome: BiomeValues): RoomPlan {
  const { grid } = graph
  const { seed, roomRadius, storeyHeight, minPassage, bounds } = grid.plan
  const { floor, links } = graph.node(cell)
  const random = randomFor(seed, 'room', cell)
  const isSpawn = isSameCell(cell, [0, 0, 0])
  const storeys = graph.node(add(cell, UP)).isRoom() ? 1 : 1.35
  const roof = Math.min(
    floor[1] + storeys * storeyHeight,
    grid.groundAt(floor[0], floor[2]),
    bounds?.max[1] ?? Infinity,
  )
  const room: RoomPlan = {
    id: cell.join(),
    cell,
    shape: pickWeighted(ROOM_SHAPES, (shape) => biome.shapes[shape], random),
    floor,
    radius: mix(roomRadius[0], roomRadius[1], random()),
    headroom: Math.max(roof - floor[1] - 4, 1.5 * minPassage),
    footroom: Math.min(0.6 * storeyHeight, floor[1] - (bounds?.min[1] ?? -Infinity) - 3),
    isOverRoom: graph.node(add(cell, UP, -1)).isRoom(),
    biome,
  }
  const own = grid.ownRoomAt(cell)
  if (own) return { ...room, id: own.id, shape: own.shape, radius: own.radius }
  if (isSpawn) return { ...room, shape: 'hall', radius: mix(roomRadius[0], roomRadius[1], 0.8) }
  if (grid.isOnSurface(cell)) return { ...room, shape: 'mouth', radius: roomRadius[0] }
  if (links().length > 1 && random() < JUNCTIONS) return { ...room, shape: 'junction', radius: roomRadius[0] }
  return room.shape === 'chasm' && room.footroom < 2 * minPassage ? { ...room, shape: 'gallery' } : room
}

/** A biome's relief, which is less on what is narrow, so as not to close it. */
export function reliefOf({ roughness, ledges, scallops }: BiomeShapes, radius: number): Relief {
  return [roughness * Math.min(radius / 5, 1), ledges * Math.min(radius / 3, 1), scallops * Math.min(radius / 3, 1)]
}

/** How far relief, a wide passage and the density's falloff can carry a hollow beyond the box that is planned for it. */
export function reachOfRelief({ roughness, ledges, scallops, passageWidth }: BiomeShapes, minPassage: number): number {
  return 4.5 + 1.1 * (roughness + ledges + scallops) + Math.max(1.9 * passageWidth - 2, 0) * minPassage
}

/** A vault of `height` over a level floor, from one point of that floor to another. */
export function vault(from: Vec3, to: Vec3, radius: number, height: number, shapes: BiomeShapes): Shape {
  return {
    role: HOLLOW,
    from: add(from, UP, 0.25 * height),
    to: add(to, UP, 0.25 * height),
    radius,
    stretch: (0.75 * height) / radius,
    relief: reliefOf(shapes, Math.min(radius, height)),
    cut: { point: add(from, UP, -FLOOR_DROP), slope: UP, isUneven: true },
  }
}

export function roomShapes(room: RoomPlan, minPassage: number, seed: number): Shape[] {
  const { floor } = room
  const standing: Shape[] = [
    { role: SOLID, from: add(floor, UP, 0.1 - 0.5 * minPassage), radius: 1.25 * minPassage, stretch: 0.4 },
    {
      role: CLEARANCE,
      from: add(floor, UP, 0.5 * minPassage),
      radius: 1.1 * minPassage,
      stretch: 0.8,
      cut: { point: floor, slope: UP, isUneven: false },
    },
  ]
  return [...standing, ...lobesOf(room, minPassage, randomFor(seed, 'lobes', room.cell))]
}

function lobesOf(room: RoomPlan, minPassage: number, random: Random): Shape[] {
  const { floor, radius, headroom, footroom, biome } = room
  const turn = random(0, 2 * Math.PI)
  const at = (angle: number, distance: number, up = 0): Vec3 =>
    add(add(floor, heading(turn + angle), distance * radius), UP, up)
  const lobe = (from: Vec3, to: Vec3, width: number, height: number): Shape => {
    const most = Math.max(headroom - from[1] + floor[1], minPassage)
    return vault(from, to, width * radius, clamp(height * radius, 1.8 * minPassage, most), biome.shapes)
  }
  /** Side chambers, some of which are terraces over the main floor. */
  const alcoves = (count: number, distance: number, width: number, height: number): Shape[] =>
    Array.from({ length: count }, (_, i) => {
      const rise = random() < 0.45 ? random(0.05, 0.22) * Math.min(radius, headroom) : 0
      const center = at((2 * Math.PI * (i + random(0, 0.6))) / count, distance * random(0.85, 1.15), rise)
      return lobe(center, center, width * random(0.8, 1.15), height * random(0.7, 1.15))
    })

  switch (room.shape) {
    case 'mouth':
      return []
    case 'junction':
      return [lobe(floor, floor, 0.85, 0.9)]
    case 'hall':
      return [lobe(floor, floor, 0.82, random(0.7, 0.95)), ...alcoves(5, 0.66, 0.54, 0.65)]
    case 'dome':
      return [lobe(floor, floor, 0.92, 1), lobe(at(0, 0.1), at(0, 0.1), 0.66, 1.7), ...alcoves(3, 0.75, 0.38, 0.45)]
    case 'gallery': {
      const [bend, ledge] = [Math.PI + random(-0.5, 0.5), Math.min(0.22 * radius, 0.3 * headroom)]
      return [
        lobe(floor, at(0, 0.75), 0.58, 1.15),
        lobe(floor, at(bend, 0.75), 0.58, 0.95),
        lobe(at(0.6, 0.75, ledge), at(bend - 0.6, 0.75, ledge), 0.42, 0.45),
      ]
    }
    case 'chasm': {
      const bottom = add(floor, UP, -footroom)
      const height = footroom + Math.min(headroom, 0.7 * radius + minPassage)
      const width = Math.max(0.72 * radius, 2.6 * minPassage)
      const rift = (angle: number): Shape =>
        vault(bottom, add(bottom, heading(turn + angle), 0.55 * radius), width, height, biome.shapes)
      const stack = { role: SOLID, relief: reliefOf(biome.shapes, 2), from: add(floor, UP, -0.9 * minPassage) }
      return [
        rift(0),
        rift(Math.PI + random(-0.6, 0.6)),
        lobe(floor, floor, 0.95, 0.55),
        // A chasm may open into the room below, so there the middle hangs from its bridges.
        room.isOverRoom
          ? { ...stack, to: add(floor, UP, -0.6 * footroom), radius: 0.8 * minPassage, endRadius: 0.3 }
          : { ...stack, to: bottom, radius: 0.8 * minPassage, endRadius: 1.2 * minPassage },
      ]
    }
  }
}

/** The basin's water is this far below the floor. */
const POOL_LEVEL = 0.3

/** The widest pool that the room's paths leave space for, if it is to have one. */
export function poolOf(room: RoomPlan, paths: readonly Vec3[][], minPassage: number, seed: number): Pool | null {
  const { floor, radius, shape, footroom } = room
  const random = randomFor(seed, 'pool', room.cell)
  const isWanted = random() < 0.7 || isSameCell(room.cell, [0, 0, 0])
  if (!isWanted || !['hall', 'dome', 'gallery'].includes(shape) || footroom < 1.5) return null
  // A path that has sunk below the water must also stay clear of the basin's wall.
  const near = paths.flat().filter((point) => levelDistance(point, floor) < 2 * radius + 3 * minPassage)
  const spaceAt = (spot: Vec3): number =>
    Math.min(
      ...near.map(
        (point) => levelDistance(point, spot) - (point[1] < floor[1] - 0.05 ? 1.5 * minPassage + 1.5 : minPassage),
      ),
    )
  const { spot, space } = roomiestSpot(floor, 0.68 * radius, spaceAt, random)
  const reach = Math.min(space, 0.5 * radius, 0.68 * radius - 1.25 * minPassage)
  return reach < 2.2 ? null : { center: add(spot, UP, -POOL_LEVEL), radius: reach }
}

/** A basin in a bowl of rock, which holds water whatever is carved beside it or below. */
export function poolShapes({ center, radius }: Pool, { biome, headroom }: RoomPlan): Shape[] {
  const [floor, depth] = [add(center, UP, POOL_LEVEL), Math.min(1.2 + 0.2 * radius, 2.6)]
  const bowl = { from: add(floor, UP, 0.4), relief: scaled([1, 0, 0], 0.7) }
  const rim = { point: add(floor, UP, 0.12), slope: scaled(UP, -1), isUneven: false }
  return [
    vault(floor, floor, radius + 1.5, Math.min(radius + 1.5, headroom), biome.shapes),
    { ...bowl, role: SOLID, radius: radius + 1.6, stretch: (depth + 1.3) / (radius + 1.6), cut: rim },
    { ...bowl, role: CLEARANCE, radius, stretch: depth / radius },
  ]
}
