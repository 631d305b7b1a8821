// The hollows, floors and headroom of what joins the rooms.

import { mix, smoothstep } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add, scaled } from '../../vector.js'
import type { Shape } from './primitives.js'
import { CLEARANCE, HOLLOW, SOLID } from './primitives.js'
import type { Random } from './random.js'
import type { RoomPlan } from './rooms.js'
import { FLOOR_DROP, reliefOf, UP, vault } from './rooms.js'
import { levelDistance, roomiestSpot } from './routes.js'

type Ends = readonly [RoomPlan, RoomPlan]

/** A chain of capsules whose underside (`side` 1) or top (`side` −1) follows a path, `lift` above it. */
function tube(path: Vec3[], role: number, radius: number, stretch: number, side: number, lift: number): Shape[] {
  const axis = path.map((point, i) => {
    const [before, after] = [path[i - 1] ?? point, path[i + 1] ?? point]
    const slope = (after[1] - before[1]) / levelDistance(before, after)
    // A sloping tube is thicker from top to bottom than a level one.
    return add(point, UP, lift + side * radius * Math.sqrt(stretch ** 2 + slope ** 2))
  })
  return axis.slice(1).map((to, i) => ({ role, from: axis[i], to, radius, stretch }))
}

/**
 * A passage can always be walked: a deck lies under its path, which is a bridge wherever the floor is gone, and a
 * clearance over it.
 */
export function passageShapes(path: Vec3[], ends: Ends, isCrawlway: boolean, size: number, random: Random): Shape[] {
  const [girth, swell, phase] = [random(1.05, 1.5), random(0.7, 1.5), random(0, 7)]
  const isCanyon = random() < 0.3
  const coarse = path.filter((_, i) => i === path.length - 1 || (i % 2 === 0 && i < path.length - 2))
  const hollows = coarse.slice(1).map((to, i): Shape => {
    const from = coarse[i]
    const { shapes } = ends[Number(2 * i >= coarse.length - 1)].biome
    const widthAt = (k: number): number =>
      size *
      shapes.passageWidth *
      (isCrawlway ? 0.6 : girth * (isCanyon ? 0.8 : 1)) *
      (1 + 0.25 * Math.sin(phase + swell * k))
    const width = (widthAt(i) + widthAt(i + 1)) / 2
    const height = isCrawlway ? 0.55 * size : Math.min((isCanyon ? 2.7 : 1.5) * shapes.passageHeight * width, 3 * size)
    const step = add(to, from, -1)
    const fall = -step[1] / levelDistance(from, to) ** 2
    return {
      ...vault(from, to, widthAt(i), height, shapes),
      endRadius: widthAt(i + 1),
      relief: reliefOf(shapes, isCrawlway ? 0.6 : width),
      cut: { point: add(from, UP, -FLOOR_DROP), slope: [fall * step[0], 1, fall * step[2]], isUneven: true },
    }
  })
  return [
    ...hollows,
    ...tube(path, SOLID, 0.75 * size, 0.5, -1, 0.06),
    ...ends.flatMap((room) => arches(path, room, size)),
    ...(isCrawlway ? tube(path, CLEARANCE, 0.4 * size, 0.6, 1, 0) : tube(path, CLEARANCE, 0.5 * size, 1.2, 1, 0)),
  ]
}

/** Rough rock under a deck that crosses a room's air, which thickens towards the wall as an arch does. */
function arches(path: Vec3[], { floor, radius, shape, biome }: RoomPlan, size: number): Shape[] {
  const reach = 1.2 * radius + size
  const thicknessAt = (point: Vec3): number =>
    size * mix(0.5, 0.95, smoothstep(0.4, 1, levelDistance(point, floor) / reach))
  const under = (point: Vec3): Vec3 => add(point, UP, -1.25 * thicknessAt(point) - 0.15)
  return path.slice(1).flatMap((to, i) => {
    const from = path[i]
    if (levelDistance(to, floor) > reach || (shape !== 'chasm' && to[1] < floor[1] + 0.5)) return []
    const [start, end] = [thicknessAt(from), thicknessAt(to)]
    return {
      role: SOLID,
      from: under(from),
      to: under(to),
      radius: start,
      endRadius: end,
      relief: reliefOf(biome.shapes, 1.8),
    }
  })
}

/** From the lower room's floor to the foot of a shaft, up that, and on to the upper room's floor. */
export function shaftPath([lower, upper]: Ends, others: readonly Vec3[][], size: number, random: Random): Vec3[] {
  const distance = Math.max(0.6 * Math.min(lower.radius, upper.radius), 2.6 * size)
  const spaceAt = (spot: Vec3): number => Math.min(...others.flat().map((point) => levelDistance(point, spot)))
  const { spot } = roomiestSpot(upper.floor, distance, spaceAt, random)
  return [lower.floor, [spot[0], lower.floor[1], spot[2]], spot, upper.floor]
}

export function shaftShapes([start, foot, head, end]: Vec3[], [lower, upper]: Ends, size: number): Shape[] {
  const relief = scaled(reliefOf(lower.biome.shapes, size), 0.8)
  return [
    vault(start, foot, 1.3 * size, 1.8 * size, lower.biome.shapes),
    { role: HOLLOW, from: add(foot, UP, 1.5 * size), to: head, radius: 1.2 * size, endRadius: size, relief },
    vault(end, head, 1.3 * size, 1.8 * size, upper.biome.shapes),
  ]
}
