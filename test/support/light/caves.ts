// Three caves, each as a density and as the path tracer's exact shapes.

import { densities } from '../../../src/core/index.ts'
import type { LightSource } from '../../../src/core/light/layout.ts'
import type { Cave, V } from './pathTracer.ts'
import { anyDirection, common, firstWall, halfSpace, plus, round, seeded, tracedLight, tube } from './pathTracer.ts'

const { capsule, constant, intersection, plane, sphere, subtraction } = densities

export const lightOf = (values: Partial<LightSource>): LightSource => ({
  type: 'point',
  color: [1, 1, 1],
  position: [0, 0, 0],
  direction: [0, -1, 0],
  range: 20,
  falloff: 'linear',
  angle: 1,
  ...values,
})

export const rockWithout = (...hollows) => subtraction([constant(8), ...hollows])

export interface SetUp extends Cave {
  density: ReturnType<typeof constant>
  /** A line through the air, from which the walls are sampled. */
  route: V[]
}

const ROCK = { albedo: [0.6, 0.5, 0.4] as V, bounces: 3 }
const BEND: V[] = [
  [-10, 0.2, 0.3],
  [2.3, 0.2, 0.3],
  [4, 0.9, 10],
]
const SHAFT: V[] = [
  [0.3, 9, 0.2],
  [0.3, -6, 0.2],
]

export const SET_UPS: Record<string, SetUp> = {
  'a bent tunnel with one torch': {
    ...ROCK,
    density: rockWithout(...[0, 1].map((i) => capsule({ from: BEND[i], to: BEND[i + 1], radius: 2.2 }))),
    air: [0, 1].flatMap((i) => tube(BEND[i], BEND[i + 1], 2.2)),
    torch: { position: [-4, 0.8, 1.2], color: [6, 4, 2], range: 14 },
    route: BEND,
  },
  'a shaft under the sky': {
    ...ROCK,
    density: subtraction([plane({ offset: 8.3 }), capsule({ from: SHAFT[0], to: SHAFT[1], radius: 2.5 })]),
    air: [halfSpace([0, 1, 0], 8.3), ...tube(SHAFT[0], SHAFT[1], 2.5)],
    sky: [0.8, 0.9, 1],
    route: [[0.3, 7, 0.2], SHAFT[1]],
  },
  'a lava pool': {
    ...ROCK,
    density: rockWithout(
      intersection([sphere({ radius: 7 }), plane({ normal: [0, -1, 0], offset: 2.2 })]),
      capsule({ from: [0, 0.4, 0], to: [14, 0.4, 3], radius: 2 }),
    ),
    air: [common(round([0, 0, 0], 7), halfSpace([0, 1, 0], -2.2)), ...tube([0, 0.4, 0], [14, 0.4, 3], 2)],
    pool: { center: [-1, -2.1, 0.5], radius: 3, radiance: [4, 1.2, 0.2] },
    route: [
      [-5, 0.4, 0],
      [0, 0.4, 0],
      [13, 0.4, 2.8],
    ],
  },
}

export function lightsOf({ torch, sky }: Cave): LightSource[] {
  return [...(torch ? [lightOf(torch)] : []), ...(sky ? [lightOf({ type: 'ambient', color: sky })] : [])]
}

/** The pool as points of equal area, in a sunflower's spiral. */
export function glowsOf({ pool }: Cave, count = 400): Float32Array {
  const points = Array.from({ length: pool ? count : 0 }, (_, i) => {
    const [out, turn] = [pool.radius * Math.sqrt((i + 0.5) / count), i * Math.PI * (3 - Math.sqrt(5))]
    const power = pool.radiance.map((part) => (part * Math.PI * pool.radius ** 2) / count)
    return [...plus(pool.center, [Math.cos(turn), 0, Math.sin(turn)], out), 0, 1, 0, ...power]
  })
  return Float32Array.from(points.flat())
}

/** Points on the walls, evenly along the route, with the path tracer's light. */
export function wallsOf(setUp: SetUp, count: number, paths: number) {
  const [random, { route }] = [seeded(5), setUp]
  return Array.from({ length: count }, (_, i) => {
    const place = ((i + 0.5) / count) * (route.length - 1)
    const leg = Math.floor(place)
    const from = plus(route[leg], plus(route[leg + 1], route[leg], -1), place - leg)
    let wall = firstWall(setUp, from, anyDirection(random))
    while (wall.distance === Infinity) wall = firstWall(setUp, from, anyDirection(random))
    return { ...wall, expected: tracedLight(setUp, wall.point, wall.normal, paths, seeded(i)) }
  })
}

/** The differences of red, green and blue, as a share of the expected light. */
export function relativeError(actual: readonly number[], expected: V): number {
  const difference = expected.reduce((sum, part, i) => sum + Math.abs(actual[i] - part), 0)
  return difference / (expected[0] + expected[1] + expected[2])
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length
