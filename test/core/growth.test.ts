import { createTerrainShape, densities } from 'mesoscape/core'
import { describe, expect, test } from 'vitest'
import { coversAt, coverVertices } from '../../src/core/growth/cover.ts'
import { averageGrowth } from '../../src/core/growth/farLook.ts'
import { growthFields } from '../../src/core/growth/fields.ts'
import { sampleGround } from '../../src/core/growth/groundBlock.ts'
import { levelBody, rootingOf } from '../../src/core/growth/rooting.ts'
import { compileHypertexture, hypertextureFields } from '../../src/core/hypertexture/model.ts'
import { record } from '../../src/core/schema.ts'
import { caveMapOf } from '../../src/core/terrain/caverns/roomQuery.ts'
import { Deltas } from '../../src/core/terrain/edits/deltas.ts'
import { rockSetOf } from '../../src/core/terrain/rocks/rocks.ts'
import { shapeFields } from '../../src/core/terrain/shape.ts'
import * as hypertextures from '../../src/presets/hypertextures.ts'

const FLAT = densities.plane({})
const EAST = densities.plane({ normal: [-1, 0, 0] })
const ALL = [0, 1, 2].map(() => [-50, 50])
const smooth = (share) => share * share * (3 - 2 * share)
const valuesOf = (look) => record(hypertextureFields).parse(look, 'look')

function requestOf(terrain, ...rules) {
  const { density, voxelSize, rocks } = record(shapeFields).parse(terrain, 'terrain')
  return {
    ...{ density, voxelSize, cuts: [], deltas: new Deltas(voxelSize).pack(ALL) },
    rocks: rockSetOf(rocks, caveMapOf(density), 'rocks').layout,
    rules: rules.map((rule) => record(growthFields).parse(rule, 'rule')),
  }
}

function coverOf(request, points, normals = points.map(() => [0, 1, 0])) {
  const split = (list) => [0, 1, 2].map((axis) => Float32Array.from(list, (each) => each[axis]))
  const [cover] = coversAt(request, { points: split(points), normals: split(normals), cell: 0.5 })
  return points.map((_, i) => cover?.[i] ?? 0)
}

const closeTo = (list, digits = 2) => list.map((each) => expect.closeTo(each, digits))
const alongX = (...xs) => xs.map((x) => [x, 0, 0])

function fromHalf(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024]
  return (bits >> 15 ? -1 : 1) * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14)
}

test.each([[[0, 0, 0]], [[-1, 0, -1]]])(
  'block %j holds the distance from a ball, however steep its density',
  (index) => {
    const ball = densities.sphere({ radius: 5.1 })
    const { texels } = sampleGround({ ...requestOf({ density: densities.sum([ball, ball, ball]) }, {}), index })
    const errors = Array.from({ length: 4096 }, (_, i) => {
      const far = Math.hypot(...index.map((at, axis) => 16 * at + ((i >> (4 * axis)) & 15)))
      return [10.2 - far, Math.abs(fromHalf(texels[4 * i + 3]) - (10.2 - far))]
    })
    const worstWithin = (reach) =>
      Math.max(...errors.flatMap(([depth, error]) => (Math.abs(depth) < reach ? error : [])))
    expect(worstWithin(0.75)).toBeLessThan(0.01)
    expect(worstWithin(3)).toBeLessThan(0.2)
  },
)

test('the field passes through the triangles of rough ground, so that low growth has no bald patches', () => {
  const density = densities.caves({ seed: 7 })
  const { texels } = sampleGround({ ...requestOf({ density }, {}), index: [0, -1, 0] })
  const { positions } = createTerrainShape({ density }).extract({ min: [0.5, -7.5, 0.5], max: [7, -1, 7] })
  const errors = Array.from({ length: positions.length / 3 }, (_, vertex) => {
    const place = [0, 16, 0].map((first, axis) => first + 2 * positions[3 * vertex + axis])
    let depth = 0
    for (let corner = 0; corner < 8; corner++) {
      const sample = place.map((at, axis) => Math.floor(at) + ((corner >> axis) & 1))
      const weight = sample.reduce((product, at, axis) => product * (1 - Math.abs(at - place[axis])), 1)
      if (weight > 1e-4) depth += weight * fromHalf(texels[4 * (sample[0] + 16 * sample[1] + 256 * sample[2]) + 3])
    }
    return Math.abs(depth)
  })
  expect(errors.length).toBeGreaterThan(100)
  expect(Math.max(...errors)).toBeLessThan(0.02)
})

describe('cover', () => {
  test('keeps to its slopes', () => {
    const normals = [0, 0.6, 1, 1.375, 1.6, Math.PI].map((angle) => [Math.sin(angle), Math.cos(angle), 0])
    const coverFor = (slope) => coverOf(requestOf({ density: FLAT }, { slope }), alongX(0, 0, 0, 0, 0, 0), normals)
    expect(coverFor([0, 1.5])).toEqual(closeTo([1, 1, 1, 0.5, 0, 0]))
    expect(coverFor([1.25, Math.PI])).toEqual(closeTo([0, 0, 0, 0.5, 1, 1]))
  })

  test.each([
    ['its own density', {}, { where: EAST }],
    ['its rock', { rocks: [{ name: 'west' }, { name: 'east', where: EAST }] }, { rocks: ['east'] }],
  ])('thins out over `edge` inside %s', (_, terrain, rule) => {
    const cover = coverOf(requestOf({ density: FLAT, ...terrain }, { ...rule, edge: 2 }), alongX(-1, 0.5, 1, 3))
    expect(cover).toEqual(closeTo([0, smooth(0.25), 0.5, 1]))
  })

  test('keeps to its biome', () => {
    const density = densities.caverns({ seed: 3, biomes: [{ name: 'one' }, { name: 'other' }] })
    const points = alongX(...Array.from({ length: 60 }, (_, i) => 17 * i))
    const cover = coverOf(requestOf({ density }, { biomes: ['other'], edge: 0.01 }), points)
    const shape = createTerrainShape({ density })
    expect(new Set(cover)).toEqual(new Set([0, 1]))
    expect(cover).toEqual(points.map((point) => Number(shape.biomeAt(point) === 'other')))
  })

  test('tells the open from under a roof', () => {
    const density = densities.union([FLAT, densities.box({ center: [0, 4, 0], size: [80, 3, 80] })])
    const coverFor = (daylight) => coverOf(requestOf({ density }, { daylight }), alongX(0, 90))
    expect([coverFor([0.5, 1]), coverFor([0, 0.3])]).toEqual([closeTo([0, 1]), closeTo([1, 0])])
  })

  test('gives each vertex the two that cover it most', () => {
    const request = requestOf({ density: FLAT }, {}, { where: EAST, edge: 2 }, { where: EAST, edge: 1 })
    const vertices = { corner: [1, 0, 0], positions: Float32Array.of(0, 0, 0), normals: Float32Array.of(0, 1, 0) }
    expect([...coverVertices({ ...request, ...vertices, cell: 0.5 })]).toEqual([0, 255, 2, 255])
  })
})

test.each(['moss', 'grass', 'lichen', 'mushrooms', 'crystals', 'caveRock'])(
  '%s stands on the ground, and no higher than its height',
  (name) => {
    const values = valuesOf({ ...hypertextures }[name])
    const rooting = rootingOf(values)
    const densityAt = compileHypertexture(values, levelBody(rooting, [0, 1, 0]))
    const shareAt = (y) =>
      Array.from({ length: 400 }, (_, i) => densityAt([0.37 * i, y, 0.113 * i]) > 0).filter(Boolean).length / 400
    expect([shareAt(-1e-4), shareAt(1.001 * rooting.height)]).toEqual([1, 0])
    expect(shareAt(0.3 * rooting.height)).toBeGreaterThan(0)
  },
)

test('from afar, an even coat hides all the ground and is lit as level ground is', () => {
  const far = averageGrowth({ values: valuesOf({ layers: [], swell: 0.05 }), level: 0.01 })
  const even = {
    share: 1,
    hollow: expect.closeTo(0, 1),
    brightness: expect.closeTo(1, 3),
    tilt: expect.closeTo(0, 3),
  }
  expect(far).toEqual({ cover: 1, leaning: even, grazing: even })
})
