import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Room, Terrain } from 'mesoscape'

const SEARCHED = { min: { x: -130, y: -60, z: -130 }, max: { x: 130, y: 60, z: 130 } }

/** The way from a mouth of the cave to the goal. */
export interface Route {
  readonly rooms: readonly Room<Vector3>[]
  /** Points on the floor, a stride or so apart. */
  readonly path: readonly Vector3[]
}

/** Searches the room graph, breadth first, for a way down from a mouth that passes three biomes and a pool. */
export function findRoute(terrain: Terrain): Route {
  const rooms = new Map(terrain.rooms(SEARCHED).map((room) => [room.id, room]))
  const queue: Route[] = [...rooms.values()]
    .filter(({ shape }) => shape === 'mouth')
    .map((mouth) => ({ rooms: [mouth], path: [] }))
  for (const route of queue) {
    const caves = route.rooms.slice(1)
    const last = route.rooms[caves.length]
    const biomes = new Set(caves.map(({ biome }) => biome))
    const hasWater = caves.some(({ pool, biome }) => pool && biome !== 'lavaTube')
    if (biomes.size >= 3 && hasWater && !['junction', 'chasm'].includes(last.shape)) return route
    for (const { to, path, isWalkable } of last.exits) {
      const next = rooms.get(to)
      if (next && isWalkable && next.shape !== 'mouth' && !route.rooms.includes(next))
        queue.push({ rooms: [...route.rooms, next], path: [...route.path.slice(0, -1), ...path] })
    }
  }
  throw new Error('This seed has no way down. Try another.')
}

/** The index of the route's point that is nearest to a place. */
export function progressOf({ path }: Route, place: Vector3): number {
  const distances = path.map((point) => point.subtract(place).lengthSquared())
  return distances.indexOf(Math.min(...distances))
}

/** The next point on the way from one index to another. */
export function stepAlong({ path }: Route, from: number, to: number): Vector3 {
  return path[from + Math.sign(to - from)]
}
