import { expect, test } from 'vitest'
import { lightSchema } from '../../src/components/light.ts'
import { createTerrainShape, densities } from '../../src/core/index.ts'
import { record } from '../../src/core/schema.ts'
import { compileDensity } from '../../src/core/terrain/density/operations.ts'
import { EditHistory } from '../../src/core/terrain/edits/editHistory.ts'
import { shapeOf } from '../../src/core/terrain/shape.ts'
import {
  glowsOf,
  lightOf,
  lightsOf,
  mean,
  relativeError,
  rockWithout,
  SET_UPS,
  wallsOf,
} from '../support/light/caves.ts'
import type { V } from '../support/light/pathTracer.ts'
import { plus } from '../support/light/pathTracer.ts'

const { box, plane, sphere, subtraction, transform, union } = densities
const UP: V = [0, 1, 0]
const closeTo = (parts: number[], digits: number) => parts.map((part) => expect.closeTo(part, digits))

/** A terrain in a scene that supplies its lighting, scaled about the world's origin and then moved. */
function inScene(density, lighting, scale = 1, position: V = [0, 0, 0]) {
  const history = new EditHistory()
  history.rebase(compileDensity(density), 0.5)
  const space = {
    toTerrain: (point: V) => plus([0, 0, 0], plus(point, position, -1), 1 / scale),
    toWorld: (point: V) => plus(position, point, scale),
    toPoint: (point: V) => point,
  }
  const defaults = { lights: [], glows: new Float32Array(), albedo: [0.5, 0.5, 0.5], emission: [0, 0, 0], bounces: 3 }
  return shapeOf(() => ({ history, space, changed() {}, lighting: () => ({ ...defaults, ...lighting }) }))
}

test.each(Object.entries(SET_UPS))('in %s, lightAt is within 25% of a path tracer on average', (_, setUp) => {
  const terrain = inScene(setUp.density, { ...setUp, lights: lightsOf(setUp), glows: glowsOf(setUp) })
  const errors = wallsOf(setUp, 20, 1500).map(({ point, normal, expected }) =>
    relativeError(terrain.lightAt(point, { normal, samples: 256 }).color, expected),
  )
  expect(mean(errors)).toBeLessThan(0.25)
})

test('by default the sky is white, and the ground fills half the view', () => {
  const ground = createTerrainShape({ density: plane() })
  expect(ground.lightAt([0, 0, 0], { normal: UP })).toEqual({
    color: closeTo([1, 1, 1], 6),
    brightness: expect.closeTo(1, 6),
    sky: 1,
  })
  const { color, sky } = ground.lightAt([0, 2, 0], { albedo: [1, 0.5, 0], samples: 400 })
  expect(sky).toBeCloseTo(0.5, 1)
  expect(color).toEqual(closeTo([1, 0.5 + 0.5 * 0.5 ** 2.2, 0.5], 1))
})

test('each kind of light follows its formula', () => {
  const air = createTerrainShape({ density: densities.constant(-1), voxelSize: 0.001 })
  const lit = (light, normal = UP) => air.lightAt([0, 0, 0], { normal, lights: [light] }).brightness * Math.PI
  const lamp = { type: 'point', position: [3, 4, 0], range: 10, intensity: 2 }
  const exponent = Math.log(0.004) / Math.log(Math.cos(1))
  expect(lit(lamp)).toBeCloseTo(2 * 0.5 * 0.8, 3)
  expect(lit(lamp, null)).toBeCloseTo((2 * 0.5) / 4, 3)
  expect(lit({ ...lamp, falloff: 'inverseSquare' })).toBeCloseTo((2 * 0.8 * (1 - 0.5 ** 4) ** 2) / 25, 4)
  expect(lit({ ...lamp, type: 'spot', angle: 2 })).toBeCloseTo(2 * 0.5 * 0.8 * 0.8 ** exponent, 3)
  expect(lit({ ...lamp, type: 'spot', angle: 1 })).toBe(0)
  expect(lit({ type: 'directional', direction: [3, -4, 0], color: [0, 1, 0] })).toBeCloseTo(0.8 * 0.7152, 3)
})

test('a glowing ball gives its colour times the square of its apparent size, also half sunk in the ground', () => {
  const ground = createTerrainShape({ density: plane() })
  const glows = [{ position: [0, -0.2, 0] as V, color: [8, 4, 0] as V, radius: 1 }]
  const { color } = ground.lightAt([0, 3.9, 0], { normal: [0, -1, 0], lights: [], glows, bounces: 0 })
  expect(color).toEqual(closeTo([8 / 16, 4 / 16, 0], 2))
})

test("in a hollow ball, the rock's emission bounces as a geometric series", () => {
  const ball = inScene(rockWithout(sphere({ radius: 5 })), { emission: [1, 0, 0], bounces: 2 })
  expect(ball.lightAt([1, 2, 0]).color).toEqual(closeTo([1.75, 0, 0], 6))
})

test('a room with walls two voxels thick is black in daylight, beside a torch', () => {
  const hut = transform(subtraction([box({ size: 10 }), box({ size: 8 })]), { rotation: [0.6, 0.8, 0.3] })
  const terrain = createTerrainShape({ density: union([hut, plane({ offset: -2 })]) })
  const position = terrain.raycast([20, 0, 0], [-1, 0, 0]).point
  const lights = [{}, { type: 'directional' }, { type: 'point', position, intensity: 50 }] as const
  expect(terrain.lightAt([2, 0, 0], { lights, samples: 4000 })).toEqual({ color: [0, 0, 0], brightness: 0, sky: 0 })
})

test('a torch that is set into a wall shines, and one deep in rock does not', () => {
  const ball = createTerrainShape({ density: rockWithout(sphere({ radius: 4 })) })
  const lit = (x: number) => ball.lightAt([0, 0, 0], { lights: [{ type: 'point', position: [x, 0, 0] }], bounces: 0 })
  expect(lit(4.3).brightness).toBeCloseTo((1 - 4.3 / 20) / 4 / Math.PI, 6)
  expect(lit(6).brightness).toBe(0)
})

test('the light follows edits and their undoing, whatever was asked before', () => {
  const cellar = () => createTerrainShape({ density: subtraction([plane({ offset: 7 }), box({ size: 8 })]) })
  const [terrain, other] = [cellar(), cellar()]
  const floor = (shape) => shape.lightAt([0, -4, 0], { normal: UP, samples: 1000 })
  const shaft = { from: [0, 2, 0], to: [0, 9, 0], radius: 2.5 }
  expect(floor(terrain).brightness).toBe(0)
  other.apply(terrain.dig(shaft))
  // The same voxels of the cache's next repeat.
  expect(terrain.lightAt([2048, 0, 0]).brightness).toBe(0)
  expect(floor(terrain).sky).toBeCloseTo(2.5 ** 2 / (2.5 ** 2 + 11 ** 2), 2)
  expect(floor(terrain)).toEqual(floor(other))
  terrain.undo()
  terrain.dig({ center: [20, 0, 0], radius: 1 })
  expect(floor(terrain).brightness).toBe(0)
})

test('a terrain that is moved and scaled is lit in world space', () => {
  const lights = [lightOf({ position: [100, 0, 0], range: 24 })]
  const ball = inScene(rockWithout(sphere({ radius: 4 })), { lights, bounces: 1 }, 3, [100, 0, 0])
  const { brightness } = ball.lightAt([100, -12, 0], { normal: UP })
  expect(brightness / ((1.5 * 0.5) / Math.PI)).toBeCloseTo(1, 1)
  expect(ball.lightAt([100, -12, 0], { normal: UP, lights: [] }).brightness).toBe(0)
})

test("a Light's values can be passed whole, and bad options are named", () => {
  const ground = createTerrainShape({ density: plane() })
  const ask = (options) => () => ground.lightAt([0, 1, 0], options)
  const light = record(lightSchema.fields).parse({ intensity: 3 }, 'light')
  expect(ask({ normal: UP, lights: [light] })().brightness).toBeCloseTo(3)
  expect(ask({ lights: [{ range: -1 }] })).toThrow('options.lights[0].range must be above 0, got -1')
  expect(ask({ glows: [{ position: [0, 0, 0], color: [1, 1, 1] }] })).toThrow('options.glows[0].radius is missing')
  expect(ask({ normal: [0, 0, 0] })).toThrow('points nowhere')
  expect(ask({ bounce: 2 })).toThrow('options.bounce is not a field')
  expect(() => ground.lightAt([0, Number.NaN, 0])).toThrow('point[1] must be a finite number')
})
