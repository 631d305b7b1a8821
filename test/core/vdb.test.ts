import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import {
  createTerrainShape,
  densities,
  extractSurface,
  listVolumeGrids,
  readVolume,
  readVolumeSeries,
} from '../../src/core/index.ts'
import { openVolume } from '../../src/core/volume/series.ts'
import { gpuBytesOf } from '../../src/core/volume/splatModel.ts'
import { dataFolder, hasData } from '../../tools/referenceData.ts'
import { block, vdb } from '../support/vdb.ts'

const fixture = (name) => new Uint8Array(readFileSync(new URL(`../fixtures/vdb/${name}`, import.meta.url)))
const closeTo = (values) => values.map((value) => expect.closeTo(value, 4))
const placeOf = (i, [width, height]) => [i % width, Math.floor(i / width) % height, Math.floor(i / width / height)]

/** The formulas of test/fixtures/vdb/write.py. */
const isActive = (x, y, z) => x < 9 && y >= 2 && y < 7 && (x + y + z) % 5 !== 0
const ramp = (x, y, z) => (isActive(x, y, z) ? x + 16 * y + 128 * z : 0)
const withTile = (x, y, z) => (x >= 16 && z < 8 ? 7 : ramp(x, y, z))

describe('files that OpenVDB wrote', () => {
  test.each([
    ['blosc.vdb', undefined, [-3, 0, 0], [27, 8, 10], withTile, 0],
    ['blosc.vdb', 'half', [-3, 2, 0], [12, 5, 10], ramp, 0],
    ['blosc.vdb', 'instance', [-3, 2, 0], [12, 5, 10], ramp, 0],
    ['zip.nvdb', undefined, [-3, 0, 0], [27, 8, 10], withTile, 0],
    ['blosc-fp16.nvdb', undefined, [-3, 0, 0], [27, 8, 10], withTile, 0.02],
  ])('%s gives its grid %s over its active box', async (name, grid, [x0, y0, z0], dims, valueAt, error) => {
    const volume = await readVolume(fixture(name), { grid })
    expect(volume).toMatchObject({ dims, spacing: [0.5, 2, 1], origin: [10 - 2 * y0, 20 + 0.5 * x0, 30 + z0] })
    expect(volume.orientation.flat()).toEqual([0, 1, 0, -1, 0, 0, 0, 0, 1])
    const errors = Array.from(volume.data, (value, i) => {
      const [x, y, z] = placeOf(i, dims)
      return Math.abs(value - valueAt(x + x0, y + y0, z + z0))
    })
    expect(Math.max(...errors)).toBeLessThanOrEqual(error)
  })

  test('a grid of vectors gives them, and their lengths', async () => {
    const { rgb, data } = await readVolume(fixture('blosc.vdb'), { grid: 'v' })
    expect([...rgb.subarray(0, 3), data[0]]).toEqual(closeTo([-3, 2, 0, Math.sqrt(13)]))
  })

  test('grids are listed, and one that cannot be read is named with the cause', async () => {
    const grids = await listVolumeGrids(fixture('blosc.vdb'))
    expect(grids.map(({ name, type }) => `${name} ${type}`)).toEqual([
      'flags bool',
      'half float',
      'instance float',
      'v vec3s',
      'density float',
    ])
    expect(grids[4]).toMatchObject({ class: 'fog volume', activeVoxels: 480 + 512, indexMin: [-3, 0, 0] })
    await expect(readVolume(fixture('blosc.vdb'), { grid: 'flags' })).rejects.toThrow('"flags" holds bool values')
    await expect(readVolume(fixture('blosc.vdb'), { grid: 'fire' })).rejects.toThrow(/no grid "fire".*"density"/)
  })

  test('a level set is solid inside, as a terrain and as a surface', async () => {
    const ball = await readVolume(fixture('ball.vdb'))
    const shape = createTerrainShape({ density: densities.grid(ball), voxelSize: 0.25 })
    expect(shape.raycast([0, 10, 0], [0, -1, 0]).point[1]).toBeCloseTo(3, 1)
    const { positions, normals } = extractSurface(ball, 0.25)
    const outward = [0, 1, 2].map((axis) => positions[axis] + ball.origin[axis] - 16)
    expect(outward.reduce((sum, part, axis) => sum + part * normals[axis], 0)).toBeCloseTo(3.25, 1)
  })
})

const fire = { density: block([0, 0, 0], [4, 4, 4], 1), temperature: block([0, 0, 0], [2, 4, 4], 9) }

test.each([false, true])('a temperature comes with the density, unless a grid is named (zip: %s)', async (isZipped) => {
  const file = vdb(fire, { isZipped })
  expect([...(await readVolume(file)).temperature.subarray(0, 4)]).toEqual([9, 9, 0, 0])
  expect(await readVolume(file, { grid: 'density' })).not.toHaveProperty('temperature')
})

test('a grid that is not used is not decoded', async () => {
  const file = vdb({ density: fire.density, other: fire.temperature }, { isZipped: true })
  file[file.length - 6] ^= 255
  expect((await readVolume(file)).dims).toEqual([4, 4, 4])
  await expect(readVolume(file, { grid: 'other' })).rejects.toThrow('damaged')
})

test('numbered files are a series in the order of their numbers, each with its place', async () => {
  const files = [10, 9, 100].map((n) => new File([vdb({ density: block([n, 0, 0], [1, 1, 1], n) })], `puff_${n}.vdb`))
  const frames = await readVolumeSeries(files)
  expect(frames.map(({ data, origin }) => [data[0], origin[0]])).toEqual([9, 10, 100].map((n) => [n, n]))
  expect((await readVolume(files, { frame: 1 })).data[0]).toBe(10)
})

test('voxels that lie far apart go to bricks in a few MiB, and are refused as a dense array', async () => {
  const boxes = [
    [0, -40000, 0],
    [50000, 0, 30000],
  ].map((first) => [first, [10, 10, 10]])
  const file = new File([vdb({ density: { boxes, valueAt: () => 1 } })], 'far.vdb')
  const [model] = (await openVolume(file, {})).frames
  expect(gpuBytesOf(model)).toBeLessThan(4 * 2 ** 20)
  await expect(readVolume(file)).rejects.toThrow('50010 × 40010 × 30010 voxels, too many for a dense array')
})

test('sparse data gives the bricks that its dense form does', async () => {
  const valueAt = (x, y, z) =>
    Math.hypot(x - 20, y, z + 9) < 21 ? 2 + Math.sin(x / 3) * Math.cos(y / 2 + z) : undefined
  const file = new File(
    [
      vdb({
        density: {
          boxes: [
            [
              [-3, -22, -33],
              [70, 45, 50],
            ],
          ],
          valueAt,
        },
      }),
    ],
    'ball.vdb',
  )
  const [sparse, dense] = await Promise.all([file, await readVolume(file)].map((source) => openVolume(source, {})))
  const [ours, theirs] = [sparse, dense].map(({ frames }) => frames[0])
  expect([ours.dims, ours.range, ours.atlasDims]).toEqual([theirs.dims, theirs.range, theirs.atlasDims])
  const valueIn = ({ atlas }, at) => 255 * atlas[at] + atlas[at + 1]
  expect(ours.atlas.findIndex((_, at) => at % 2 === 0 && Math.abs(valueIn(ours, at) - valueIn(theirs, at)) > 1)).toBe(
    -1,
  )
})

test.each([
  ['plain', vdb(fire)],
  ['zip', vdb(fire, { isZipped: true })],
  ['Blosc', fixture('blosc.vdb')],
  ['NanoVDB', fixture('blosc-fp16.nvdb')],
])('a cut or altered %s file is read, or refused in words', (_, file) => {
  // Most bytes are the zeros of masks, where a change says least.
  const telling = [...file.keys()].filter((at) => file[at] | file[at - 1] | file[at - 3])
  const place = fc.oneof(
    fc.nat(file.length - 1),
    fc.nat(telling.length - 1).map((i) => telling[i]),
  )
  const damage = fc.record({
    length: fc.oneof({ arbitrary: fc.constant(file.length), weight: 3 }, { arbitrary: place, weight: 1 }),
    bytes: fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 3 }),
  })
  return fc.assert(
    fc.asyncProperty(damage, async ({ length, bytes }) => {
      const damaged = file.slice(0, length)
      for (const [at, byte] of bytes) damaged[at] = byte
      const result = await readVolume(damaged).catch((error) => error)
      if (result instanceof Error)
        expect([TypeError, RangeError], result.message).not.toContain(result.cause?.constructor)
      else expect(result.data.length).toBe(result.dims[0] * result.dims[1] * result.dims[2])
    }),
    { seed: 16, numRuns: 150 },
  )
})

const references = hasData ? JSON.parse(readFileSync(join(dataFolder, 'vdb/expected.json'), 'utf8')) : {}
const grids = Object.entries(references).flatMap(([file, own]) => Object.entries(own).map((entry) => [file, ...entry]))
const urlOf = (file) => pathToFileURL(join(dataFolder, 'vdb', file))

describe.skipIf(!hasData)('public files, against OpenVDB', () => {
  const nano = ['torus.nvdb', 'voxel_fog_density', references['torus.vdb']?.voxel_fog_density]
  test.each([...grids, nano])('%s: %s', async (file, grid, expected) => {
    const listed = (await listVolumeGrids(urlOf(file))).find(({ name }) => name === grid)
    expect(listed).toMatchObject({
      type: expected.type,
      activeVoxels: expected.activeVoxels,
      spacing: closeTo(expected.voxelSize),
    })
    expect([listed.dims, listed.indexMin]).toEqual([expected.dims, expected.indexMin])
    if (!expected.probe) return
    const { dims, origin, data, rgb } = await readVolume(urlOf(file), { grid })
    expect([dims, origin]).toEqual([expected.dims, closeTo(expected.worldOfIndexMin)])
    const [values, width] = rgb ? [rgb, 3] : [data, 1]
    let [min, max, sum] = [values[0], values[0], 0]
    for (let i = 0; i < values.length; i++) {
      min = Math.min(min, values[i])
      max = Math.max(max, values[i])
      sum += values[i]
    }
    expect([min, max, sum / values.length]).toEqual(closeTo([expected.min, expected.max, expected.mean]))
    const [x, y, z] = expected.probe.at
    const at = width * ((z * dims[1] + y) * dims[0] + x)
    expect([...values.subarray(at, at + width)]).toEqual([expected.probe.value].flat())
    if (expected.firstMax) expect(placeOf(data.indexOf(max), dims)).toEqual(expected.firstMax)
  })

  test('a grid of points is refused as that', () =>
    expect(readVolume(urlOf('points.vdb'))).rejects.toThrow('holds points'))
})
