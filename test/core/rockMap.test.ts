import { expect, test } from 'vitest'
import { createTerrainShape, densities } from '../../src/core/index.ts'
import { ROCK_MAP } from '../../src/core/light/layout.ts'
import { rockVisibility } from '../../src/core/light/rockMap.ts'
import { mean, rockWithout } from '../support/light/caves.ts'
import type { V } from '../support/light/pathTracer.ts'
import { anyDirection, inner, plus, seeded, unit } from '../support/light/pathTracer.ts'
import { solverOf, VOXEL } from '../support/light/solved.ts'

const { box, plane, sphere, transform, union } = densities
const UP: V = [0, 1, 0]

test("a map's corners hold the distances in the directions that its layout names", () => {
  const center: V = [1, -2, 0.5]
  const { texels } = solverOf(rockWithout(sphere({ center, radius: 6 }))).castRockMap([0, 0, 0], 10)
  const errors = Array.from(texels, (value, at) => {
    const [i, j] = [((at >> 2) % ROCK_MAP) + (at & 1), Math.floor(at / 4 / ROCK_MAP) + ((at >> 1) & 1)]
    const [u, v] = [(2 * i) / ROCK_MAP - 1, (2 * j) / ROCK_MAP - 1]
    const y = 1 - Math.abs(u) - Math.abs(v)
    const along = unit(y >= 0 ? [u, y, v] : [(1 - Math.abs(v)) * Math.sign(u), y, (1 - Math.abs(u)) * Math.sign(v)])
    const middle = inner(along, center)
    return Math.abs((value * 10) / 255 - middle - Math.sqrt(middle ** 2 - inner(center, center) + 36))
  })
  expect(Math.max(...errors)).toBeLessThan(0.07)
})

test.each([9, 40])('a floor that is lit at a grazing angle from %i away has no acne', (range) => {
  const map = solverOf(plane({ offset: 0.13 })).castRockMap([0, 0.4, 0], range)
  const random = seeded(1)
  const shares = Array.from({ length: 2000 }, () => {
    const [out, turn] = [range * random(), 7 * random()]
    return rockVisibility(map, [out * Math.cos(turn), 0.13, out * Math.sin(turn)], UP, VOXEL)
  })
  expect(Math.min(...shares)).toBeGreaterThan(0.95)
})

test('the rough walls of caves are lit wherever the light sees them', () => {
  const density = densities.caves()
  const [shape, solver, random] = [createTerrainShape({ density }), solverOf(density), seeded(2)]
  const lights: V[] = [
    [0, 0, 0],
    [3, -1, 2],
    [0, 0, 7],
  ]
  const shares = lights.flatMap((position) => {
    const map = solver.castRockMap(position, 12)
    const hits = Array.from({ length: 500 }, () => shape.raycast(position, anyDirection(random), 11))
    return hits.filter(Boolean).map(({ point, normal }) => rockVisibility(map, point, normal, VOXEL))
  })
  expect(shares.length).toBeGreaterThan(1000)
  expect(mean(shares)).toBeGreaterThan(0.99)
  expect(shares.filter((share) => share < 0.5).length / shares.length).toBeLessThan(0.01)
})

test.each([0, 0.7])('nothing shines through a wall two voxels thick, turned by %f', (turn) => {
  const wall = transform(box({ size: [2 * VOXEL, 60, 60] }), { rotation: [0, 0, turn], position: [0.2, 0, 0] })
  const density = union([wall, plane({ offset: -3 })])
  const [shape, random] = [createTerrainShape({ density }), seeded(3)]
  const map = solverOf(density).castRockMap([-1, 0, 0], 12)
  const hits = Array.from({ length: 3000 }, () => shape.raycast([3, 0, 0], anyDirection(random), 8)).filter(Boolean)
  const facing = hits.filter(({ point, normal }) => inner(normal, plus(map.origin, point, -1)) > 0)
  expect(facing.length).toBeGreaterThan(200)
  expect(facing.filter(({ point, normal }) => rockVisibility(map, point, normal, VOXEL) > 0)).toEqual([])
  expect(rockVisibility(map, [2, 0, 0], [0, 0, 0], VOXEL)).toBe(0)
  expect(rockVisibility(map, [-4, 0, 0], [0, 0, 0], VOXEL)).toBe(1)
})

test('a torch just inside a wall lights the room, and one deep in rock lights nothing', () => {
  const solver = solverOf(rockWithout(sphere({ radius: 4 })))
  const [shallow, deep] = [4.4, 6].map((x) => solver.castRockMap([x, 0, 0], 12))
  expect(shallow.origin[0]).toBeGreaterThan(3.5)
  expect(shallow.origin[0]).toBeLessThan(4)
  expect(rockVisibility(shallow, [0, -4, 0], UP, VOXEL)).toBe(1)
  expect(rockVisibility(deep, [0, -4, 0], UP, VOXEL)).toBe(0)
  expect(rockVisibility(deep, [4, 0, 0], [-1, 0, 0], VOXEL)).toBe(0)
})

test('each map has arrays of its own, which may be transferred', () => {
  const solver = solverOf(plane())
  const first = solver.castRockMap([0, 1, 0], 5)
  const sent = structuredClone(first, { transfer: [first.texels.buffer] })
  expect(solver.castRockMap([0, 1, 0], 5)).toEqual(sent)
})
