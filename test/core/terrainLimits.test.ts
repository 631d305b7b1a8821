import { createTerrainShape, densities } from 'mesoscape/core'
import { describe, expect, test } from 'vitest'

const shapeOf = (density) => createTerrainShape({ density })
const slope = (angle) => shapeOf(densities.plane({ normal: [Math.sin(angle), Math.cos(angle), 0] }))
const WALKER = { radius: 0.4, height: 1.8 }

describe('snap', () => {
  test.each([5, 20, 40])('keeps a walker under gravity on a slope of %i° in every frame', (degrees) => {
    const angle = (degrees * Math.PI) / 180
    const ground = slope(angle)
    // The lower cap's centre is a radius from the plane.
    const rest = 0.5 + 0.4 / Math.cos(angle)
    let position = [0, rest, 0]
    for (let frame = 0; frame < 60; frame++) {
      const move = ground.moveAndSlide({ ...WALKER, position, snap: 0.3 }, [5 / 60, -9.8 / 3600, 0])
      position = move.position
      expect(move.isOnFloor).toBe(true)
      expect(position[1]).toBeCloseTo(rest - position[0] * Math.tan(angle), 2)
    }
    expect(position[0]).toBeCloseTo(5, 2)
  })

  test('is off by default, and does not hold back a jump, catch a fall or reach down a cliff', () => {
    const flat = slope(0)
    expect(slope(0.3).moveAndSlide({ ...WALKER, position: [0, 0.92, 0] }, [0.5, 0, 0]).isOnFloor).toBe(false)
    expect(flat.moveAndSlide({ ...WALKER, position: [0, 0.9, 0], snap: 0.5 }, [0, 0.1, 0]).position[1]).toBeCloseTo(1)
    expect(flat.moveAndSlide({ ...WALKER, position: [0, 1.6, 0], snap: 0.5 }, [0, -0.3, 0]).position[1]).toBeCloseTo(
      1.3,
    )
    const cliff = shapeOf(
      densities.union([densities.plane({ offset: -2 }), densities.box({ center: [0, -2, 0], size: 4 })]),
    )
    const move = cliff.moveAndSlide({ ...WALKER, position: [1.5, 0.9, 0], snap: 0.5 }, [1.5, 0, 0])
    expect(move).toMatchObject({
      isOnFloor: false,
      position: [expect.closeTo(3), expect.closeTo(0.9), expect.closeTo(0)],
    })
  })
})

test.each([1e-3, 1e-6, 1e-9])('a character of radius %d slides along the floor, the whole way', (radius) => {
  const { position, isOnFloor } = slope(0).moveAndSlide({ position: [0, 1, 0], radius, height: 1.8 }, [10, -1, 0])
  expect(isOnFloor).toBe(true)
  expect(position).toEqual([expect.closeTo(10), expect.closeTo(0.9), expect.closeTo(0)])
})

test.each([
  [6e4, 1e5],
  [3e7, undefined],
])('a ray from %d above the ground hits it', (height, maxDistance) => {
  expect(slope(0).raycast([0, height, 0], [0, -1, 0], maxDistance).distance).toBeCloseTo(height, 3)
  expect(slope(0).raycast([0, height, 0], [0, 1, 0], maxDistance)).toBeNull()
})

describe('large data', () => {
  test('a height map of 2049² gives its heights', () => {
    const data = new Float32Array(2049 ** 2).map((_, i) => (i % 2049) / 8 + Math.floor(i / 2049) / 16)
    const hit = shapeOf(densities.heightMap({ width: 2049, depth: 2049, data })).raycast([800, 999, -512], [0, -1, 0])
    expect(hit.point[1]).toBeCloseTo(1824 / 8 + 512 / 16, 3)
  })

  test('a grid of 129³ gives its isosurface', () => {
    const data = new Uint8Array(129 ** 3).map((_, i) => i % 129)
    const density = densities.grid({ dims: [129, 129, 129], spacing: [1, 1, 1], data }, { isoValue: 100 })
    expect(shapeOf(density).raycast([0, 0, 0], [1, 0, 0]).distance).toBeCloseTo(36, 3)
  })

  test('more than the limit is refused with both sizes', () => {
    expect(() => densities.heightMap({ width: 5000, depth: 5000, data: new Uint8Array(25e6) })).toThrow(
      'up to 16974593 numbers, got a typed array of 25000000',
    )
  })
})

describe('a mesh as a density', () => {
  // The octahedron |x − 10| + |y| + |z| ≤ 3.
  const positions = [13, 0, 0, 7, 0, 0, 10, 3, 0, 10, -3, 0, 10, 0, 3, 10, 0, -3]
  const indices = [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5]

  test.each([
    ['indexed', { positions, indices }],
    ['wound the other way', { positions, indices: indices.toReversed() }],
    ['without indices', { positions: indices.flatMap((i) => positions.slice(3 * i, 3 * i + 3)) }],
  ])('is the distance inside it, also through JSON: %s', (_, triangles) => {
    const shape = shapeOf(JSON.parse(JSON.stringify(densities.mesh(triangles))))
    for (const part of [0.4, 0.9, 1, 1.5, 2])
      expect(shape.densityAt([10 + part, -part, part])).toBeCloseTo((3 - 3 * part) / Math.sqrt(3), 1)
    expect(shape.raycast([-90, 0.5, 0.5], [1, 0, 0]).point[0]).toBeCloseTo(8, 1)
  })

  test('a sheet needs a thickness, and bad triangles are refused', () => {
    const sheet = { positions: [-4, 0, -4, 4, 0, -4, 0, 0, 4] }
    expect(shapeOf(densities.mesh(sheet, { thickness: 1 })).raycast([0, 5, 0], [0, -1, 0]).distance).toBeCloseTo(4.5, 1)
    expect(() => densities.mesh(sheet)).toThrow('encloses nothing')
    expect(() => densities.mesh({ positions, indices: [0, 1, 6] })).toThrow('mesh.indices[2] must be at most 5')
    expect(() => densities.mesh({ positions, indices: [0, 1] })).toThrow('three corners a triangle')
    expect(() => shapeOf({ ...densities.mesh({ positions, indices }), data: 'AAAA' })).toThrow('must be the base64 of')
  })
})
