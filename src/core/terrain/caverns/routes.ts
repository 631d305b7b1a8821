import { clamp, locate, mix, smoothstep } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add, scaled } from '../../vector.js'
import type { Link, RoomGraph } from './graph.js'
import { LEVEL_REACH, variantOf } from './graph.js'
import type { Random } from './random.js'
import { randomFor } from './random.js'
import type { Cell } from './roomGrid.js'
import { isSameCell } from './roomGrid.js'

const SAMPLES = 48
/** A route winds more, up to this many tries, until its mean slope is no more than `EASY_SLOPE`. */
const [TRIES, EASY_SLOPE] = [6, 0.36]

/** How far a passage may rise or dip between its ends, in storeys. */
const MOST_HUMP = 0.1

export function levelDistance(a: Vec3, b: Vec3): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[2] - b[2]) ** 2)
}

/**
 * Points on the floor of a passage or a crawlway. Seen from above it stays in the diamond between its two columns and
 * the middles of the grid's squares to either side, so it meets no other passage outside a room. Where a ramp and a
 * level passage share a diamond and a room, each keeps to its half.
 */
export function routeOf(graph: RoomGraph, link: Link): Vec3[] {
  const { seed, minPassage, verticality, storeyHeight } = graph.grid.plan
  const [start, end] = [graph.node(link.from).floor, graph.node(link.to).floor]
  const reaches = reachesOf(graph, link)
  const random = randomFor(seed, 'route', link.from, variantOf(link))
  const [lane, level, rise] = [laneOf(graph, link), LEVEL_REACH * minPassage, end[1] - start[1]]

  let [points, distances]: [Vec3[], number[]] = [[], [0]]
  for (let i = 0; i < TRIES && !(EASY_SLOPE * (distances[SAMPLES] - 2 * level) > Math.abs(rise)); i++) {
    const tried = meander(start, end, reaches, lane, minPassage, random)
    const along = [0]
    for (let k = 1; k <= SAMPLES; k++) along.push(along[k - 1] + levelDistance(tried[k - 1], tried[k]))
    if (!(along[SAMPLES] <= distances[SAMPLES])) [points, distances] = [tried, along]
  }

  const total = distances[SAMPLES]
  const run = total - 2 * level
  const hump =
    random(-1, 1) * verticality * clamp(0.2 * (EASY_SLOPE * run - Math.abs(rise)), 0, MOST_HUMP * storeyHeight)
  const steps = Math.ceil(total / (1.25 * minPassage))
  const inner = Array.from({ length: steps - 1 }, (_, i): Vec3 => {
    const distance = (total * (i + 1)) / steps
    const [below, above, share] = locate(distances, distance)
    const [x, , z] = add(scaled(points[below], 1 - share), points[above], share)
    const t = clamp((distance - level) / run, 0, 1)
    return [x, start[1] + rise * mix(t, smoothstep(0, 1, t), 0.25) + hump * 16 * (t * (1 - t)) ** 2, z]
  })
  return [start, ...inner, end]
}

/** The level vectors from the middle of a link's straight line to the two other corners of its diamond. */
function reachesOf(graph: RoomGraph, { from, to }: Link): Vec3[] {
  const sumAt = (offset: Cell): Vec3 => add(graph.node(add(from, offset)).floor, graph.node(add(to, offset)).floor)
  return [-1, 1].map((side) => {
    const [x, , z] = add(sumAt(scaled([to[2] - from[2], 0, to[0] - from[0]], side)), sumAt([0, 0, 0]), -1)
    return [x / 4, 0, z / 4]
  })
}

/** Points whose box holds a link's route. */
export function hullOfRoute(graph: RoomGraph, link: Link): Vec3[] {
  const ends = [graph.node(link.from).floor, graph.node(link.to).floor]
  const [middle, hump] = [scaled(add(ends[0], ends[1]), 0.5), MOST_HUMP * graph.grid.plan.storeyHeight]
  return [
    ...ends.flatMap((end) => [add(end, [0, hump, 0]), add(end, [0, -hump, 0])]),
    ...reachesOf(graph, link).map((reach) => add(middle, reach, 0.92)),
  ]
}

/** The half of its diamond that a link must keep to, as −1 or 1; or 0 if it has the whole. */
function laneOf(graph: RoomGraph, link: Link): number {
  const isRival = (other: Link): boolean =>
    other.kind !== 'shaft' &&
    [0, 2].every((axis) => other.from[axis] === link.from[axis] && other.to[axis] === link.to[axis]) &&
    !(isSameCell(other.from, link.from) && isSameCell(other.to, link.to))
  if (![link.from, link.to].some((cell) => graph.node(cell).links().some(isRival))) return 0
  const side = graph.grid.jitterOf(link.to[0], link.to[2])[0] > 0 ? 1 : -1
  return link.from[1] === link.to[1] ? side : -side
}

/** A level curve. `reaches` lead from the middle of its straight line to the diamond's two other corners. */
function meander(start: Vec3, end: Vec3, reaches: Vec3[], lane: number, tightest: number, random: Random): Vec3[] {
  const [waves, phase, drift] = [random(0.4, 1.6), random(0, 2 * Math.PI), random(-0.5, 0.5)]
  // A sine of amplitude A and wavelength λ turns with a radius of λ² / (4π² A) at its crest.
  const widest = (levelDistance(start, end) / waves / (2 * Math.PI)) ** 2 / tightest
  const halfWidth = 0.78 * Math.max(...reaches.map((reach) => levelDistance(reach, [0, 0, 0])))
  const swing = Math.min(random(0.75, 1), widest / halfWidth / (lane === 0 ? 0.8 : 0.35))
  return Array.from({ length: SAMPLES + 1 }, (_, i) => {
    const t = i / SAMPLES
    // A hyperbola that lies just within the diamond's sides.
    const envelope = Math.sqrt(1 + 1 / 16) - Math.sqrt((2 * t - 1) ** 2 + 1 / 16)
    const wave = swing * Math.sin(2 * Math.PI * waves * t + phase)
    const aside =
      lane === 0
        ? (0.46 + 0.6 * envelope) * (drift + (1 - Math.abs(drift)) * wave)
        : lane * (0.52 + 0.45 * envelope * wave)
    return add(add(scaled(start, 1 - t), end, t), reaches[Number(aside > 0)], Math.abs(aside) * envelope)
  })
}

/** Of some places on a circle, the one with the most of `spaceAt`, and how much that is. */
export function roomiestSpot(
  center: Vec3,
  radius: number,
  spaceAt: (spot: Vec3) => number,
  random: Random,
): { spot: Vec3; space: number } {
  const first = random(0, 2 * Math.PI)
  return Array.from({ length: 10 }, (_, i) => {
    const spot = add(center, heading(first + (i * Math.PI) / 5), radius)
    return { spot, space: spaceAt(spot) }
  }).reduce((best, each) => (each.space > best.space ? each : best))
}

export function heading(angle: number): Vec3 {
  return [Math.cos(angle), 0, Math.sin(angle)]
}
