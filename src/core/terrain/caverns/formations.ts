// What grows on the rock or has fallen from it. Each is rooted where a ray meets the carved cave, so none floats.

import { mix } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add, length, normalized, scaled } from '../../vector.js'
import type { Box } from '../density/field.js'
import { isInBox } from '../density/field.js'
import type { BiomeShapes } from './options.js'
import type { Primitive, Shape } from './primitives.js'
import { depthIn, SOLID } from './primitives.js'
import type { Random } from './random.js'
import { UP } from './rooms.js'
import { heading } from './routes.js'

/** A room or a passage, before it has formations. */
export interface Site {
  readonly shapes: BiomeShapes
  /** The area of its floor. */
  readonly area: number
  /** The box that rays stay in. */
  readonly air: Box
  /** A random point that is likely to be in its air. */
  spot(): Vec3
  densityAt(point: Vec3): number
  /** The walkways and pools, which nothing may stand in. */
  readonly clearances: readonly Primitive[]
}

type Cast = (direction: Vec3, from?: Vec3) => Vec3 | undefined
type Grower = (cast: Cast, random: Random, spot: Vec3) => Shape[][]

/** No formation matters further than this from where its ray ends. */
export const FORMATION_REACH = 8
const DOWN: Vec3 = [0, -1, 0]

/** A cone that stands out of the rock at `root`. A thinner tip than this would break up in the voxels. */
function spike(root: Vec3, direction: Vec3, height: number, radius: number, roughness = 0.3): Shape {
  const [from, to] = [add(root, direction, -0.5), add(root, direction, height)]
  return { role: SOLID, from, to, radius, endRadius: 0.2, relief: [0, roughness, 0] }
}

const stalactites: Grower = (cast, random, spot) =>
  [0, 1, 2].flatMap((i) => {
    const from = add(spot, heading(random(0, 7)), i === 0 ? 0 : random(1, 2))
    const [top, bottom] = [cast(UP, from), cast(DOWN, from)]
    if (!top || !bottom) return []
    const height = Math.min((top[1] - bottom[1]) * random(0.2, i === 0 ? 0.5 : 0.32), 5.5)
    const hanging = [spike(top, DOWN, height, 0.42 + 0.14 * height, 0.15)]
    if (random() > 0.6) return [hanging]
    return [hanging, [spike(bottom, UP, height * random(0.4, 0.8), 0.55 + 0.14 * height, 0.15)]]
  })

const columns: Grower = (cast, random) => {
  const [top, bottom] = [cast(UP), cast(DOWN)]
  if (!top || !bottom) return []
  const height = top[1] - bottom[1]
  const [waist, girth] = [add(bottom, UP, height * random(0.4, 0.65)), random(0.35, 0.6) + 0.035 * height]
  return [
    [top, bottom].flatMap((end): Shape[] => {
      const knee = add(end, add(waist, end, -1), 0.35)
      const rough = { role: SOLID, relief: [0.3, 0.3, 0.1] as Vec3 }
      return [
        {
          ...rough,
          from: add(end, UP, Math.sign(end[1] - waist[1])),
          to: knee,
          radius: 2.8 * girth,
          endRadius: 1.35 * girth,
        },
        { ...rough, from: knee, to: waist, radius: 1.35 * girth, endRadius: girth },
      ]
    }),
  ]
}

/** Tiers that spill down a wall, each wider than the one above. */
const flowstone: Grower = (cast, random, spot) => {
  const [direction, size] = [heading(random(0, 7)), random(0.8, 1.3)]
  const tiers = [0, 1, 2, 3].flatMap((tier): Shape[] => {
    const wall = cast(direction, add(spot, UP, (2.4 - 1.15 * tier) * size))
    if (!wall) return []
    const radius = size * (1.3 + 0.45 * tier)
    const from = add(wall, direction, 0.3 * radius)
    return [{ role: SOLID, from, to: add(from, DOWN, 0.6 * size), radius, stretch: 0.5, relief: [0.3, 0, 0.25] }]
  })
  return [tiers]
}

const crystals: Grower = (cast, random) => {
  const inward = normalized(add(heading(random(0, 7)), UP, random(-2.5, 1.5)))
  const [root, size] = [cast(inward), random(2, 4.6)]
  if (!root) return []
  return [0, 1, 2, 3].map((i) => {
    const lean: Vec3 = [random(-1, 1), random(-1, 1), random(-1, 1)]
    const height = i === 0 ? size : size * random(0.45, 0.8)
    return [
      spike(root, normalized(add(scaled(inward, -1), lean, i === 0 ? 0.3 : 0.85)), height, 0.45 + 0.13 * height, 0),
    ]
  })
}

const boulders: Grower = (cast, random, spot) =>
  [0, 1].flatMap((i) => {
    const [from, radius] = [cast(DOWN, add(spot, heading(random(0, 7)), 1.8 * i)), random(0.7, 1.7 - 0.6 * i)]
    if (!from) return []
    const to = add(from, add(heading(random(0, 7)), UP, 0.4), 0.6 * radius)
    return [[{ role: SOLID, from, to, radius, stretch: random(0.65, 1), relief: [0.6 * radius, 0.1, 0.25] }]]
  })

/** Each kind, and how many attempts at it an amount of 1 makes on 100 square units. */
const GROWERS = [
  ['columns', columns, 1.1],
  ['flowstone', flowstone, 1],
  ['stalactites', stalactites, 3],
  ['crystals', crystals, 3],
  ['boulders', boulders, 1.6],
] as const
/** The most of one kind in a room, which bounds the work in a very large one. */
const MOST = 48

export function formationsOf(site: Site, random: Random): Shape[] {
  const isInTheWay = ({ from, to = from, radius, endRadius = radius }: Shape): boolean => {
    const steps = Math.ceil(length(add(to, from, -1)) + 0.1)
    return Array.from({ length: steps + 1 }, (_, i) => i / steps).some((share) => {
      const [x, y, z] = add(scaled(from, 1 - share), to, share)
      return site.clearances.some((each) => depthIn(each, x, y, z) > -0.8 * mix(radius, endRadius, share) - 0.2)
    })
  }
  return GROWERS.flatMap(([name, grow, rate]) => {
    const count = Math.min(Math.floor((site.shapes[name] * rate * site.area) / 100 + random()), MOST)
    return Array.from({ length: count }).flatMap(() => {
      const spot = site.spot()
      return grow((direction, from = spot) => firstRock(site, from, direction), random, spot)
        .filter((parts) => !parts.some(isInTheWay))
        .flat()
    })
  })
}

/** Sphere tracing (Hart, 1996). It finds nothing from a point that is itself in the rock. */
function firstRock({ densityAt, air }: Site, from: Vec3, direction: Vec3): Vec3 | undefined {
  for (let distance = 0; ; ) {
    const point = add(from, direction, distance)
    if (!isInBox(point, air)) return undefined
    const value = densityAt(point)
    if (value > -0.1) return distance > 0 ? point : undefined
    distance += Math.max(-0.75 * value, 0.25)
  }
}
