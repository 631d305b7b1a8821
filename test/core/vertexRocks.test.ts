import { createTerrainShape, densities } from 'mesoscape/core'
import { expect, test } from 'vitest'
import { caveMapOf } from '../../src/core/terrain/caverns/roomQuery.ts'
import { meshChunk } from '../../src/core/terrain/chunk.ts'
import { neighbourBit } from '../../src/core/terrain/layout.ts'
import { rockSetOf, rocksField } from '../../src/core/terrain/rocks/rocks.ts'

const GROUND = densities.sum([densities.plane({ offset: 8 }), densities.noise({ frequency: 0.1, amplitude: 2 })])
const POCKETS = Array.from({ length: 16 }, (_, seed) => ({
  name: `rock ${seed}`,
  where: densities.sum([densities.noise({ frequency: 0.05, seed }), densities.constant(-0.35)]),
}))

/** Each vertex's place, palette and depths in voxels. */
function verticesOf(density, listed, { level = 0, index, finer = 0 }) {
  const rocks = rockSetOf(listed && rocksField.parse(listed, 'rocks'), caveMapOf(density)).layout
  const mesh = meshChunk({ density, rocks, voxelSize: 0.5, level, index, finer })
  const vertices = Array.from({ length: mesh.positions.length / 3 }, (_, i) => {
    const palette = [...mesh.rocks.palettes.subarray(2 * i, 2 * i + 2)].flatMap((pair) => [pair % 16, pair >> 4])
    const depths = [...mesh.rocks.depths.subarray(4 * i, 4 * i + 4)]
    const depth = Math.max(...depths)
    const point = index.map((place, axis) => 16 * 2 ** level * place + mesh.positions[3 * i + axis])
    return { point, palette, depth, name: rocks.names[palette[depths.indexOf(depth)]] }
  })
  return {
    vertices: [...new Set(mesh.indices)].map((i) => vertices[i]),
    corners: [...mesh.indices].map((i) => vertices[i]),
  }
}

test('where many rocks meet in a chunk, each triangle has one palette, and each vertex the rock that is there', () => {
  const { vertices, corners } = verticesOf(GROUND, POCKETS, { index: [0, 0, 0] })
  const solid = createTerrainShape({ density: densities.constant(1), rocks: POCKETS })
  expect(new Set(vertices.map(({ name }) => name)).size).toBeGreaterThan(4)
  expect(corners.filter(({ palette }, i) => `${palette}` !== `${corners[i - (i % 3)].palette}`)).toHaveLength(0)
  expect(vertices.filter(({ point, name, depth }) => depth > 0.01 && name !== solid.rockAt(point))).toEqual([])
})

test('a depth is the distance from the border, however steep the density is', () => {
  const where = densities.transform(densities.plane({ normal: [1, 0, 0], offset: 7.3 }), { scale: [1, 0.01, 1] })
  for (const { point, depth } of verticesOf(GROUND, [{ name: 'a' }, { name: 'b', where }], { index: [0, 0, 0] })
    .vertices)
    expect(depth).toBeCloseTo(Math.min(Math.abs(point[0] - 7.3) / 0.5, 2), 2)
})

test('chunks of two detail levels agree on the rocks where they meet', () => {
  const coarse = verticesOf(GROUND, POCKETS, { level: 1, index: [1, 0, 0], finer: neighbourBit([-1, 0, 0]) }).vertices
  const shared = verticesOf(GROUND, POCKETS, { index: [1, 0, 0] }).vertices.filter(({ point }) => point[0] === 32)
  expect(shared.length).toBeGreaterThan(30)
  for (const { point, name, depth } of shared) {
    const twin = coarse.find((other) => Math.hypot(...other.point.map((part, axis) => part - point[axis])) < 1e-3)
    expect(twin.name).toBe(name)
    expect(Math.min(twin.depth, 2)).toBeCloseTo(depth, 2)
  }
})

test("caverns have their biomes' rocks, each within its biome, in queries and in chunks", () => {
  const density = densities.caverns({ seed: 3 })
  const shape = createTerrainShape({ density })
  const rocksOf = (point) =>
    caveMapOf(density)
      .biomes.find(({ name }) => name === shape.biomeAt(point))
      .rocks.map(({ name }) => name)
  const rooms = shape.rooms({ min: [-150, -30, -150], max: [150, 30, 150] })
  const oneOfEach = [...new Map(rooms.map((room) => [room.biome, room])).values()]
  expect(oneOfEach.length).toBeGreaterThan(2)
  for (const { floor } of oneOfEach) {
    const beneath = floor.with(1, floor[1] - 1)
    expect(rocksOf(beneath)).toContain(shape.rockAt(beneath))
    const { vertices } = verticesOf(density, null, { level: 1, index: floor.map((part) => Math.floor(part / 32)) })
    expect(vertices.filter(({ point, name, depth }) => depth > 0.01 && !rocksOf(point).includes(name))).toEqual([])
  }
  expect(() => createTerrainShape({ density, rocks: [{ name: 'a' }, { name: 'b', biome: 'ice' }] })).toThrow(
    /rocks\[1\].biome must be one of .*got "ice"/,
  )
})
