// The built-in props. Each is about 1 long, stands on the origin along y, and reaches a little below it.

import { noise } from '../noise.js'
import { mix } from '../scalar.js'
import type { Color, Vec3 } from '../schema.js'
import { add, dot, normalized } from '../vector.js'
import { type Finish, Modeller, type PropMesh, posed, type Ring } from './modeller.js'
import { randomsFrom, seedOf } from './propTile.js'

export interface PropShape {
  readonly color: Color
  readonly size: readonly number[]
  readonly align: number
  readonly lean: number
  readonly roughness: number
  /** How much noise mottles and dents it. */
  readonly grain: number
  readonly isTwoSided?: boolean
  model(modeller: Modeller, random: () => number, variant: number): void
}

export const VARIANTS = 3
const GOLDEN_ANGLE = 2.39996

/** A dome, with slices knocked off it. */
function stone(modeller: Modeller, random: () => number, variant: number): void {
  const cuts = Array.from({ length: 9 }, () => ({
    normal: normalized([random() - 0.5, 0.8 * random() - 0.1, random() - 0.5]),
    offset: mix(0.27, 0.42, random()),
  }))
  const [height, width] = [[0.8, 0.5, 1.05][variant], [0.8, 0.9, 0.7][variant]]
  const rings: Ring[] = [
    [-0.25, 0.36, 0.5, 0, 1],
    [0.04, 0.56, 0.72, 0, 1],
    [0.28, 0.48, 0.95, 0, 1],
    [0.46, 0.26, 1.05, 0, 1],
    [0.52, 0, 1.1, 0, 1],
  ]
  modeller.lathe(rings, 8, (point) => {
    const [x, y, z] = cuts.reduce(
      (at, { normal, offset }) => add(at, normal, -Math.max(dot(at, normal) - offset, 0)),
      point,
    )
    return [1.1 * x, (y > 0 ? height : 0.8) * y + 0.04, 1.1 * width * z]
  })
}

/** Hexagonal prisms that fan out from one root. */
function crystal(modeller: Modeller, random: () => number, variant: number): void {
  for (let i = 0; i < 4 + variant; i++) {
    const radius = mix(0.085, 0.13, random())
    const rings: Ring[] = [
      [-0.2, 0.7 * radius, 0.3, 0, 0],
      [0.76, radius, 0.85, 0.04, 0.6],
      [1, 0, 1, 0.3, 1.4],
    ]
    const scale = i === 0 ? 1 : mix(0.35, 0.72, random())
    const pose = posed(scale, i === 0 ? 0.1 : mix(0.4, 0.95, random()), i === 0 ? 0 : 0.06, i * GOLDEN_ANGLE)
    modeller.lathe(rings, 6, pose, true)
  }
}

/** One to three, with bent stems, and gills that glow most. */
function mushroom(modeller: Modeller, random: () => number, variant: number): void {
  for (let i = 0; i <= variant; i++) {
    const [width, rise] = [[0.42, 0.3, 0.2][variant], [0.2, 0.24, 0.3][variant]]
    const rim = 1 - rise
    const bend = mix(0.08, 0.2, random())
    const pose = posed([1, 0.62, 0.42][i], i === 0 ? -0.1 : 0.35, i === 0 ? 0 : 0.14, i * GOLDEN_ANGLE)
    const place = ([x, y, z]: Vec3): Vec3 => pose([x + bend * y * y, y - bend * x * y, z])
    const stem: Ring[] = [
      [-0.15, 0.085, 0.45, 0.9, 0],
      [0.35, 0.045, 0.8, 0.85, 0.06],
      [rim + 0.08, 0.04, 0.9, 0.6, 0.45],
    ]
    const cap: Ring[] = [
      [rim + 0.08, 0, 0.7, 0.3, 1.3],
      [rim, width, 1, 0.2, 1.1],
      [rim + 0.5 * rise, 0.85 * width, 0.8, 0, 0.4],
      [rim + 0.87 * rise, 0.48 * width, 0.6, 0, 0.14],
      [1, 0, 0.5, 0, 0.08],
    ]
    modeller.lathe(stem, 4, place)
    modeller.lathe(cap, i === 0 ? 10 : 7, place)
  }
}

/** A cone that flares into the rock, with up to two smaller ones. */
function stalactite(modeller: Modeller, random: () => number, variant: number): void {
  for (let i = 0; i <= variant; i++) {
    const girth = mix(1.15, 1.6, random())
    const rings: Ring[] = [
      [-0.3, 0.24 * girth, 0.7, 0, 0.2],
      [0.05, 0.125 * girth, 0.8, 0, 0.3],
      [0.28, 0.07 * girth, 0.95, 0.05, 0.5],
      [0.62, 0.042 * girth, 1, 0.15, 0.8],
      [1, 0, 1.1, 0.4, 1],
    ]
    const pose = posed([1, 0.6, 0.42][i], 0, i === 0 ? 0 : 0.2, i * GOLDEN_ANGLE)
    modeller.lathe(rings, i === 0 ? 6 : 5, ([x, y, z]) => {
      const swell = 1 + 0.35 * noise(6 * x, 5 * y, 6 * z, variant + 3 * i)
      return pose([swell * x, y, swell * z])
    })
  }
}

/** Fronds that arch out, each with pairs of leaflets of one triangle. */
function fern(modeller: Modeller, random: () => number, variant: number): void {
  const pairs = 8
  for (let i = 0; i < 6 + variant; i++) {
    const [steepness, tone] = [mix(0.75, 1.3, random()), mix(0.8, 1.1, random())]
    const pose = posed(mix(0.75, 1.05, random()), 0, 0, i * GOLDEN_ANGLE + 0.4 * random())
    const at = (along: number, aside = 0): Vec3 =>
      pose([
        (0.62 * along ** 1.3) / steepness,
        steepness * along * (1.15 - 0.8 * along) - 0.3 * Math.abs(aside) - 0.03,
        aside,
      ])
    const finishAt = (along: number, glow: number): Finish => [tone * mix(0.45, 1.1, along), 0, glow * along]
    for (let pair = 0; pair < pairs; pair++) {
      const [from, to] = [pair === 0 ? 0 : (pair + 1) / (pairs + 1), (pair + 2) / (pairs + 1)]
      const reach = 0.17 * Math.sin(Math.PI * ((pair + 0.7) / (pairs + 0.3)) ** 0.8)
      const finishes = [finishAt(from, 0.3), finishAt(to + 0.2, 1), finishAt(to, 0.3)]
      modeller.facet([at(from), at(to + 0.02, reach), at(to)], finishes)
      modeller.facet([at(to), at(to + 0.02, -reach), at(from)], finishes.toReversed())
    }
  }
}

export const SHAPES = {
  stone: { model: stone, color: [0.6, 0.57, 0.53], size: [0.15, 0.7], align: 1, lean: 0.25, roughness: 0.8, grain: 1 },
  crystal: {
    model: crystal,
    color: [0.5, 0.6, 1],
    size: [0.3, 1.3],
    align: 1,
    lean: 0.3,
    roughness: 0.22,
    grain: 0.12,
  },
  mushroom: {
    ...{ model: mushroom, color: [0.8, 0.42, 0.25], size: [0.15, 0.6] },
    ...{ align: 0.35, lean: 0.15, roughness: 0.5, grain: 0.25 },
  },
  stalactite: {
    ...{ model: stalactite, color: [0.68, 0.63, 0.55], size: [0.4, 1.8] },
    ...{ align: 0, lean: 0, roughness: 0.45, grain: 0.7 },
  },
  fern: {
    ...{ model: fern, color: [0.3, 0.52, 0.2], size: [0.5, 1.2] },
    ...{ align: 0.6, lean: 0.12, roughness: 0.7, grain: 0.2, isTwoSided: true },
  },
} satisfies Record<string, PropShape>

export function meshOfShape(name: keyof typeof SHAPES, variant: number): PropMesh {
  const modeller = new Modeller()
  SHAPES[name].model(modeller, randomsFrom(seedOf(name, variant)), variant)
  return modeller.finish()
}
