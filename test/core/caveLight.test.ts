import { describe, expect, test } from 'vitest'
import { createTerrainShape, densities } from '../../src/core/index.ts'
import { probeLightAt } from '../../src/core/light/probeGrid.ts'
import { LightSolver } from '../../src/core/light/solver.ts'
import { compileDensity } from '../../src/core/terrain/density/operations.ts'
import { EditHistory } from '../../src/core/terrain/edits/editHistory.ts'
import type { Edit } from '../../src/core/terrain/edits/edits.ts'
import { reachOfEdit } from '../../src/core/terrain/edits/edits.ts'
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
import { anyDirection, plus, seeded } from '../support/light/pathTracer.ts'
import { requestOf, shaderOf, solverOf, VOXEL } from '../support/light/solved.ts'

const { box, capsule, plane, sphere, subtraction, transform, union } = densities
const UP: V = [0, 1, 0]
const SKY = lightOf({ type: 'ambient' })
const SUN = lightOf({ type: 'directional', direction: [0.48, -0.8, 0.36], color: [3, 3, 3] })
const BALL = rockWithout(sphere({ radius: 6 }))

/** Points on the wall of `BALL`, with their normals. */
function ballWalls(): [V, V][] {
  const random = seeded(2)
  return Array.from({ length: 40 }, () => anyDirection(random)).map((normal) => [plus([0, 0, 0], normal, -6), normal])
}

function editable(density) {
  const history = new EditHistory()
  history.rebase(compileDensity(density), VOXEL)
  const fresh = () => new LightSolver(history.field, VOXEL, [1, 3])
  const solver = fresh()
  function edit(...edits: Edit[]) {
    for (const each of edits) history.apply(each)
    solver.edit(
      history.field,
      edits.map((each) => reachOfEdit(each, VOXEL)),
    )
  }
  return { solver, fresh, edit }
}

const differences = (a: Uint8Array, b: Uint8Array) => a.reduce((count, value, i) => count + Number(value !== b[i]), 0)

test.each(Object.entries(SET_UPS))('in %s, the walls are within 25% of a path tracer on average', (_, setUp) => {
  const request = requestOf({ ...setUp, lights: lightsOf(setUp), glows: glowsOf(setUp) })
  const shade = shaderOf(solverOf(setUp.density), request)
  const errors = wallsOf(setUp, 30, 2000).map((wall) => relativeError(shade(wall.point, wall.normal), wall.expected))
  expect(mean(errors)).toBeLessThan(0.25)
  // The last third is round the bend, far down the shaft, or up the side passage.
  expect(mean(errors.slice(20))).toBeLessThan(0.25)
})

describe('in a hollow ball, where every wall sees all others alike,', () => {
  const solver = solverOf(BALL)
  const albedo: V = [0.8, 0.4, 0.1]
  function expectIndirect(values, expected: number[], tolerance: number) {
    const grid = solver.solve(requestOf({ albedo, ...values }))
    const errors = ballWalls().map((wall) => relativeError(probeLightAt(grid, ...wall).indirect, expected as V))
    expect(mean(errors)).toBeLessThan(tolerance)
  }

  test.each([0, 1, 4])('each of %i bounces of a lamp takes the tint of the albedo again', (bounces) => {
    const direct = (1 - 6 / 12) / Math.PI
    const lights = [lightOf({ range: 12 })]
    const expected = albedo.map((part) => (direct * (part - part ** (bounces + 1))) / (1 - part))
    if (bounces > 0) expectIndirect({ lights, bounces }, expected, 0.05)
    else expect(probeLightAt(solver.solve(requestOf({ lights, bounces })), [0, -6, 0], UP).indirect).toEqual([0, 0, 0])
  })

  test('an inverse-square lamp is windowed as in glTF', () => {
    const direct = (1 - (6 / 8) ** 4) ** 2 / 36 / Math.PI
    const lights = [lightOf({ range: 8, falloff: 'inverseSquare' })]
    expectIndirect({ lights, bounces: 1 }, plus([0, 0, 0], albedo, direct), 0.05)
  })

  test('a spot light bounces the power that is in its cone', () => {
    const edge = Math.cos(1)
    const exponent = Math.log(0.004) / Math.log(edge)
    const shareOfSphere = (1 - edge ** (exponent + 1)) / (exponent + 1) / 2
    const lights = [lightOf({ type: 'spot', angle: 2, range: 12 })]
    expectIndirect({ lights, bounces: 1 }, plus([0, 0, 0], albedo, (shareOfSphere * 0.5) / Math.PI), 0.2)
  })

  test.each([0, 2])("the rock's emission is seen, and then bounces %i times", (bounces) => {
    const expected = albedo.map((part) => (0.3 * (1 - part ** (bounces + 1))) / (1 - part))
    expectIndirect({ emission: [0.3, 0.3, 0.3], bounces }, expected, 0.03)
  })

  test('a flame lights the walls by the inverse square, and one in the rock lights nothing', () => {
    const glows = Float32Array.of(0, 0, 0, 0, 0, 0, 9, 3, 1, 0, 6.3, 0, 0, 0, 0, 50, 50, 50)
    expectIndirect({ glows, bounces: 0 }, plus([0, 0, 0], [9, 3, 1], 1 / (36 * Math.PI)), 0.2)
  })
})

describe('on open ground', () => {
  const solver = solverOf(plane())
  const center: V = [0, -16, 0]

  test.each([0, 1] as const)('cascade %i sees the whole sky above, and sunlit ground below', (cascade) => {
    const grid = solver.solve(requestOf({ cascade, center: [0, cascade ? -56 : -16, 0], lights: [SKY, SUN] }))
    const [ground, below] = [probeLightAt(grid, [0.3, 0, 0.6], UP), probeLightAt(grid, [0.3, 5, 0.6], [0, -1, 0])]
    expect(ground).toEqual({ sky: 1, sun: 1, indirect: [0, 0, 0] })
    expect(below.sky).toBeLessThan(0.01)
    expect(below.indirect[1] / (0.5 * (1 + (3 * 0.8) / Math.PI))).toBeCloseTo(1, 1)
  })

  test('the sun counts as visible where there is none', () => {
    expect(probeLightAt(solver.solve(requestOf({ center })), [0, 0, 0], UP).sun).toBe(1)
  })

  test('a diagonal slope sees as much sky as a level one', () => {
    const normal = plus([0, 0, 0], [1, 1, 1], 3 ** -0.5)
    const grid = solverOf(plane({ normal })).solve(requestOf({ center: [-12, -12, -12] }))
    expect(probeLightAt(grid, [0, 0, 0], normal).sky).toBeGreaterThan(0.93)
  })
})

describe('under a narrow shaft', () => {
  const room = box({ center: [0, 0, 0], size: [16, 6.6, 16] })
  const density = subtraction([plane({ offset: 12 }), room, capsule({ from: [0, 0, 0], to: [0, 20, 0], radius: 2 })])
  const grid = solverOf(density).solve(requestOf({ center: [0, -8, 0], lights: [lightOf({ type: 'directional' })] }))

  test('the floor sees the disc of sky at its top, evenly', () => {
    const formFactor = 2 ** 2 / (2 ** 2 + 15.3 ** 2)
    for (let turn = 0; turn < 6; turn++) {
      const { sky } = probeLightAt(grid, [Math.cos(turn), -3.3, Math.sin(turn)], UP)
      expect(Math.abs(sky / formFactor - 1)).toBeLessThan(0.25)
    }
  })

  test('the sunbeam is as wide as the shaft, with a soft edge', () => {
    const [middle, edge, beside] = [1, 2, 3].map((x) => probeLightAt(grid, [x, 0, 0], [0, 0, 0]).sun)
    expect([middle, beside]).toEqual([1, 0])
    expect(Math.abs(edge - 0.5)).toBeLessThan(0.3)
  })

  test("the sun's patch on the floor lights the ceiling", () => {
    const [radiance, height, out] = [0.5 / Math.PI, 6.6, 4]
    const firstBounce = (radiance * 2 ** 2 * height ** 2) / (height ** 2 + out ** 2) ** 2
    const ratio = probeLightAt(grid, [out, 3.3, 0], [0, -1, 0]).indirect[0] / firstBounce
    expect(ratio).toBeGreaterThan(0.8)
    expect(ratio).toBeLessThan(1.7)
  })
})

describe('a sealed room with walls two voxels thick', () => {
  const hut = (rotation: V, position: V, size = 8) =>
    transform(subtraction([box({ size: size + 4 * VOXEL }), box({ size })]), { rotation, position })

  test('is black in daylight and beside torches and flames, however it lies in the grid', () => {
    const poses: { rotation: V; position: V }[] = [
      { rotation: [0, 0, 0], position: [-11, 0, -11] },
      { rotation: [0, 0, 0], position: [11.3, 0.6, -11.15] },
      { rotation: [0, Math.PI / 4, 0], position: [-11.1, 0.2, 11.4] },
      { rotation: [0.6, 0.8, 0.3], position: [11.2, 0, 11.7] },
    ]
    const density = union([...poses.map(({ rotation, position }) => hut(rotation, position)), plane({ offset: -2.2 })])
    const beside = poses.flatMap((pose) =>
      [0, 2, 4].map((turn) => {
        const heading: V = [Math.cos(turn), 0, Math.sin(turn)]
        const outside = createTerrainShape({ density: transform(box({ size: 10.8 }), pose) })
        return outside.raycast(plus(pose.position, heading, 20), plus([0, 0, 0], heading, -1)).point
      }),
    )
    const lights = [SKY, SUN, ...beside.map((position) => lightOf({ position, color: [50, 50, 50], range: 9 }))]
    const glows = Float32Array.from(beside.flatMap((place) => [...place, 0, 0, 0, 50, 50, 50]))
    const [shape, solver, random] = [createTerrainShape({ density }), solverOf(density), seeded(3)]
    const request = requestOf({ center: [0, -14, 0], lights, glows })
    const [shade, grid] = [shaderOf(solver, request), solver.solve(request)]
    const walls = Array.from({ length: 4000 }, (_, i) => shape.raycast(poses[i % 4].position, anyDirection(random)))
    expect(walls.filter(({ point, normal }) => shade(point, normal).some((part) => part > 0))).toEqual([])
    expect(walls.filter(({ point, normal }) => probeLightAt(grid, point, normal).sun > 0)).toEqual([])
    expect(shade([0, -2.2, 0], UP)[0]).toBeGreaterThan(0.5)
  })

  test.each([0, 1] as const)(
    'is black in cascade %i when it is so large that rays reach it by coarse samples',
    (cascade) => {
      const solver = solverOf(hut([0.6, 0.8, 0.3], [0, 0, 0], 90))
      const grid = solver.solve(requestOf({ cascade, lights: [SKY, SUN] }))
      const random = seeded(4)
      for (let i = 0; i < 200; i++) {
        const light = probeLightAt(grid, plus([0, 0, 0], anyDirection(random), 20), [0, 0, 0])
        expect(light).toEqual({ sky: 0, sun: 0, indirect: [0, 0, 0] })
      }
    },
  )
})

test('digging through to the sky lets light in, and filling the hole shuts it out', () => {
  const { solver, edit } = editable(subtraction([plane({ offset: 7 }), box({ size: [12, 8, 12] })]))
  const floor = () => shaderOf(solver, requestOf({ center: [0, -12, 0], lights: [SKY], bounces: 0 }))([0, -4, 0], UP)[0]
  expect(floor()).toBe(0)
  edit({ type: 'dig', from: [0, 2, 0], to: [0, 9, 0], radius: 2.5 })
  expect(Math.abs(floor() / (2.5 ** 2 / (2.5 ** 2 + 11 ** 2)) - 1)).toBeLessThan(0.25)
  edit({ type: 'fill', center: [0, 6, 0], size: [8, 2, 8] })
  expect(floor()).toBe(0)
})

test.each([0, 1] as const)('after edits and scrolling, cascade %i is what a fresh solver gives', (cascade) => {
  const tunnel = capsule({ from: [-20, 0, 0], to: [60, 1, 2], radius: 3.5 })
  const rough = densities.sum([tunnel, densities.noise({ frequency: 0.3, amplitude: 1 })])
  const { solver, fresh, edit } = editable(subtraction([plane({ offset: 7 }), rough]))
  const torch = lightOf({ position: [2, 0, 1], range: 9 })
  const glows = Float32Array.of(-4, 0, 0, 0, 0, 0, 5, 2, 1)
  const depth = cascade ? -58 : -14
  const at = (x: number, y: number, z: number) =>
    requestOf({ cascade, center: [x, depth + y, z], lights: [SKY, SUN, torch], glows, bounces: 2 })
  const before = solver.solve(at(0, 0, 0))
  edit({ type: 'dig', from: [3, 0, 0], to: [1, 9, 0], radius: 2.5 })
  solver.solve(at(4, -3, -7))
  const lumps = [-12, -6, 8, 14, 20, 45].map((x): Edit => ({ type: 'fill', center: [x, -2, 1], radius: 2 }))
  edit(...lumps)
  const [after, other] = [solver.solve(at(0, 0, 0)), fresh()]
  expect(differences(after.texels, before.texels)).toBeGreaterThan(100)
  expect(differences(after.texels, other.solve(at(0, 0, 0)).texels)).toBe(0)
  expect(solver.castRockMap(torch.position, 9)).toEqual(other.castRockMap(torch.position, 9))
})

test('memory stays within 20 MiB on a long walk through caves with many torches', () => {
  const solver = solverOf(densities.caves())
  for (let x = 0; x <= 240; x += 60) {
    for (let i = 0; i < 20; i++) solver.castRockMap([x + 3 * i, 0, 0], 9)
    solver.solve(requestOf({ center: [x, 0, 0] }))
  }
  expect(solver.bytes).toBeGreaterThan(2 ** 22)
  expect(solver.bytes).toBeLessThan(20 * 2 ** 20)
})
