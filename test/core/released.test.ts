// The fixtures are what Mesoscape 0.1.0 wrote and computed. Never regenerate them: a new format gets a new file.

import { readFileSync } from 'node:fs'
import { bakeTexture, createTerrainShape, densities, packSplatModel, unpackSplatModel } from 'mesoscape/core'
import { PNG } from 'pngjs'
import { describe, expect, test } from 'vitest'
import { nodesOf, PACKED_VOLUMES } from '../support/packedVolumes.ts'
import { Picture } from '../support/picture.ts'

const readFixture = (name) => readFileSync(`test/fixtures/${name}`)

describe.each([
  {
    file: 'volume-v1-float.bin',
    fields: { bytesPerVoxel: 2, levels: [0, 2, 3] },
    leafLevels: [0, 1],
    tolerance: 0.002,
  },
  {
    file: 'volume-v1-byte.bin',
    fields: { bytesPerVoxel: 1, levels: [0], limitedBy: 'memory' },
    leafLevels: [0, 1],
    tolerance: 0.01,
  },
])('the packed volume $file', ({ file, fields, leafLevels, tolerance }) => {
  const { data, ...geometry } = PACKED_VOLUMES[file]
  const open = () => unpackSplatModel(readFixture(file))

  test('opens with the geometry and the statistics of its source, and can be packed again', () => {
    const model = open()
    const known = data.filter(Number.isFinite)
    expect(model).toMatchObject({ ...geometry, ...fields })
    expect(model.least).toBeCloseTo(Math.min(...known), 3)
    expect(model.peak).toBeCloseTo(Math.max(...known), 3)
    expect(model.histogram.reduce((sum, count) => sum + count)).toBe(known.length)
    expect(unpackSplatModel(packSplatModel(model))).toEqual(model)
  })

  test('holds the values of its source in every leaf, and the bottom of its range where they are missing', () => {
    const model = open()
    const [[low, high], [width, height]] = [model.range, geometry.dims]
    const leaves = nodesOf(model).filter(({ isLeaf }) => isLeaf)
    const errors = new Map(leaves.map((leaf) => [leaf, []]))
    data.forEach((value, i) => {
      const voxel = [i % width, Math.floor(i / width) % height, Math.floor(i / width / height)]
      const leaf = leaves.find(({ contains }) => contains(voxel))
      errors.get(leaf).push((leaf.valueAt(voxel) - (Number.isNaN(value) ? low : value)) / (high - low))
    })
    expect(new Set(leaves.map(({ level }) => level))).toEqual(new Set(leafLevels))
    for (const each of errors.values()) expect(Math.hypot(...each) / Math.sqrt(each.length)).toBeLessThan(tolerance)
  })
})

test.each([0, 5])('the version-1 fit, with noises, waves and particles, bakes the same pixels with seed %d', (seed) => {
  const recorded = new Picture(PNG.sync.read(readFixture(`fit-v1-seed${seed}.png`)))
  const fit = JSON.parse(readFixture('fit-v1.json'))
  const baked = bakeTexture({ ...fit, seed }, { width: recorded.width, height: recorded.height })
  expect(recorded.difference(baked).max).toBeLessThanOrEqual(1)
})

// A sample is x, y, z, the density before the edits, and the density after them.
describe.each(JSON.parse(readFixture('landscapes-v1.json')))('the landscape $landscape', (recorded) => {
  const { landscape, seed, voxelSize, edits, samples } = recorded
  const worstError = (shape, column) =>
    Math.max(...samples.map((sample) => Math.abs(shape.densityAt(sample.slice(0, 3)) - sample[column])))

  test.each([
    ['its seed', () => densities[landscape]({ seed })],
    ['its saved density', () => recorded.density],
  ])('gives the same rock from %s, before and after saved edits of every kind and brush', (_, densityOf) => {
    const shape = createTerrainShape({ density: densityOf(), voxelSize })
    expect(worstError(shape, 3)).toBeLessThan(1e-3)
    shape.apply(edits)
    expect(worstError(shape, 4)).toBeLessThan(1e-3)
  })
})
