import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createTerrainShape, densities } from '../../src/core/index.ts'
import { compileDensity } from '../../src/core/terrain/density/operations.ts'
import { sampleLattice } from '../../src/core/terrain/lattice.ts'
import { volumeOf } from '../support/mesh.ts'

const { sphere, box, torus, capsule, plane, constant, union, intersection, subtraction, transform } = densities
const at = (density, point) => createTerrainShape({ density }).densityAt(point)
const ball = sphere({ radius: 2 })
const slope = { width: 2, depth: 2, spacing: 4, data: [0, 2, 0, 2] }

test.each([
  ['a sphere', sphere({ center: [1, 0, 0], radius: 2 }), [1, 3, 4], -3],
  ['a box, off a corner', box({ size: [2, 4, 6] }), [4, 6, 0], -5],
  ['a torus', torus({ radius: 3, tube: 1 }), [0, 4, 0], -4],
  ['a capsule', capsule({ from: [0, 0, 0], to: [0, 5, 0], radius: 1 }), [3, 9, 0], -4],
  ['a plane', plane({ normal: [0, 3, 4], offset: 1 }), [9, 3, 4], -4],
  ['a union', union([ball, constant(-1)]), [9, 0, 0], -1],
  ['a smooth union of equals', union([constant(1), constant(1)], { smoothness: 2 }), [0, 0, 0], 1.5],
  ['an intersection', intersection([ball, constant(0.5)]), [0, 0, 0], 0.5],
  ['a subtraction', subtraction([constant(9), ball]), [0.5, 0, 0], -1.5],
  ['a scaled and moved ball', transform(ball, { position: [5, 0, 0], scale: 2 }), [5, 3, 0], 1],
  [
    'a turn about y, which takes +z to +x',
    transform(sphere({ center: [0, 0, 3], radius: 1 }), { rotation: [0, Math.PI / 2, 0] }),
    [3, 0, 0],
    1,
  ],
  ['a repeat', densities.repeat(ball, { period: [10, 0, 0] }), [31, 0, 0], 1],
  ['a height map', densities.heightMap(slope), [1, 0.5, 0], 1],
])('%s has the value of its formula', (_, density, point, value) => {
  expect(at(density, point)).toBeCloseTo(value, 9)
})

const [X, Y] = ['x', 'y'].map(densities.coordinate)
const LUMPS = densities.noise({ frequency: 0.2, amplitude: 3 })
const SAMPLES = {
  product: densities.product([LUMPS, densities.sphere({ radius: 20 }), -0.1]),
  abs: densities.abs(densities.sum([LUMPS, X])),
  curve: densities.curve(densities.sum([LUMPS, Y]), {
    points: [
      [-30, 2],
      [-1, -4],
      [3, 5],
      [20, 0],
    ],
  }),
  select: densities.select(X, LUMPS, Y, { smoothness: 9 }),
  caves: densities.caves({ seed: 3 }),
  tower: densities.tower({ seed: 3 }),
  hills: densities.hills({ seed: 3 }),
  cells: densities.sum([torus({ radius: 9, tube: 4 }), densities.cellular({ frequency: 0.3 })]),
  maps: union([densities.heightMap(slope), densities.grid(volumeOf([4, 4, 4], (x, y, z) => x * y - z, [5, 5, 5]))]),
  turned: transform(box({ size: [9, 3, 20], rounding: 1 }), { rotation: [0.3, 1, 2], scale: [1, 2, 3] }),
}

test.each(Object.entries(SAMPLES))('the SIMD form and the range of %s agree with its plain form', (_, density) => {
  const field = compileDensity(JSON.parse(JSON.stringify(density)))
  const place = fc.integer({ min: -80, max: 80 })
  fc.assert(
    fc.property(fc.tuple(place, place, place), fc.constantFrom(1, 4), (first, stride) => {
      const [least, most] = field.range(first.map((part) => [0.37 * part, 0.37 * (part + 4 * stride)]))
      const plain = volumeOf([5, 5, 5], (...cell) =>
        field.at(...cell.map((i, axis) => 0.37 * (first[axis] + i * stride))),
      ).data
      const fast = sampleLattice(field, { first, dims: [5, 5, 5], stride, voxelSize: 0.37 })
      expect(Math.max(...plain.map((value, i) => Math.abs(value - fast[i])))).toBeLessThan(2e-3)
      expect(Math.min(...plain)).toBeGreaterThanOrEqual(least - 1e-4)
      expect(Math.max(...plain)).toBeLessThanOrEqual(most + 1e-4)
    }),
    { seed: 4, numRuns: 30 },
  )
})

test.each([
  [densities.coordinate('z'), 5],
  [densities.product([X, Y, 0.5]), -3],
  [densities.abs(Y), 3],
  [
    densities.curve(X, {
      points: [
        [0, 1],
        [1, 4],
        [5, 0],
      ],
    }),
    3,
  ],
  [
    densities.curve(Y, {
      points: [
        [0, 1],
        [1, 4],
      ],
    }),
    1,
  ],
  [densities.select(Y, 7, X), 2],
  [densities.select(X, 10, -22, { smoothness: 4 }), 5],
])('%j at (2, -3, 5) is %d', (density, value) => {
  expect(compileDensity(density).at(2, -3, 5)).toBeCloseTo(value, 9)
})

test('a curve whose inputs do not rise is refused', () => {
  expect(() =>
    densities.curve(X, {
      points: [
        [1, 0],
        [1, 1],
      ],
    }),
  ).toThrow('curve.points[1][0] must be above 1')
})

test('caves have room to spawn in, over a floor, for any seed', () => {
  for (let seed = -10; seed < 20; seed++) {
    const cave = createTerrainShape({ density: densities.caves({ seed }) })
    expect(cave.densityAt([0, 0, 0])).toBeLessThan(-1)
    expect(cave.raycast([0, 0, 0], [0, -1, 0]).distance).toBeLessThan(2.5)
  }
})

test('hills have overhangs away from their tunnels', () => {
  const hills = createTerrainShape({ density: densities.hills({ seed: 1 }) })
  expect(
    hills.scatter({ min: [-100, 7, -100], max: [100, 40, 100], spacing: 3, on: 'ceiling' }).length,
  ).toBeGreaterThan(5)
})

test('a tunnel and a room are open through solid rock', () => {
  const points = [
    [0, 0, 0],
    [10, 3, 5],
    [20, -2, 0],
  ]
  const level = densities.room(densities.tunnel(constant(5), { points, radius: 2 }), { center: [0, 0, 30], size: 8 })
  for (const point of [...points, [3, 0, 33]]) expect(at(level, point)).toBeLessThan(0)
  expect(at(level, [0, 0, 15])).toBe(5)
})

test('a malformed density is refused with the path of its fault', () => {
  const loop = { type: 'twist', rate: 1 }
  loop.of = loop
  expect(() => at(loop, [0, 0, 0])).toThrow('nested more than 64 deep')
  expect(() => union([ball, { type: 'sphere', radius: -1 }])).toThrow('union.of[1].radius must be above 0, got -1')
  expect(() => densities.heightMap({ ...slope, width: 3 })).toThrow('must hold 3 × 2 values, got 4')
  let doubled = ball
  for (let i = 0; i < 40; i++) doubled = { type: 'sum', of: [doubled, doubled] }
  expect(() => at(doubled, [0, 0, 0])).toThrow('more than 4096 parts')
})
