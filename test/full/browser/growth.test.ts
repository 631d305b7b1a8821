import { query, removeEntity } from 'bitecs'
import { densities, hypertextures } from 'mesoscape'
import { expect, test } from 'vitest'
import { census } from '../../support/game.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { lightsOf, referenceHypertexture } from '../../support/referenceHypertexture.ts'

const FLAT = { density: densities.plane({}), viewDistance: 10 }
const EAST = densities.plane({ normal: [-1, 0, 0] })
const WHITE = { Light: { type: 'ambient', intensity: 1 } }
const solid = (color) => [
  { value: 0, color, extinction: 0 },
  { value: 0.002, color, extinction: 40_000 },
]
const coat = (color, body = {}) => ({
  Hypertexture: {
    layers: [],
    swell: 0.1,
    transfer: solid(color),
    specular: 0,
    body: { type: 'terrain', range: 8, ...body },
  },
})
const isGreen = ([red, green]) => green > 0.1 && green > 2 * red
const isRed = ([red, green]) => red > 0.1 && red > 2 * green

function lookDown(stage, x = 0) {
  stage.look([x, 3, -0.01], [x, 0, 0])
  return stage.shoot()
}

onEachBackEnd('growth', (open) => {
  test('is the CPU form on a ball of ground, across the borders of chunks and blocks', async () => {
    const stage = await open({ size: 40 })
    const [radius, amplitude] = [12, 0.25]
    const lights = { ambient: 1, sun: 0, toSun: [0, 1, 0] }
    const look = {
      layers: [
        {
          amplitude,
          frequency: 1.2,
          r: 1,
          shape: [
            [0, 0],
            [1, 1],
          ],
        },
      ],
      transfer: solid([0.3, 0.9, 0.4]),
      hollowTint: [0, 0, 0],
    }
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    stage.spawn({ IsoTerrain: { ...FLAT, density: densities.sphere({ center: [0, -radius, 0], radius }) } })
    stage.spawn({ Hypertexture: { ...look, body: { type: 'terrain', range: 8 } } })
    stage.spawn(WHITE)
    stage.look([0.3, 2, -1], [0, 0, 0])
    const picture = await stage.shoot()
    const bodyAt = ([x, y, z]) => {
      const far = Math.hypot(x, y + radius, z)
      return { depth: radius + amplitude - far, outward: [x / far, (y + radius) / far, z / far] }
    }
    const reference = referenceHypertexture(look, { lights, bodyAt, hollow: [0, amplitude], radius: 2.2 })
    const expected = Picture.from(picture, (x, y) => reference.surfaceColorAlong(stage.rayAt(x, y), 0.03))
    expect(picture.difference(expected).mean).toBeLessThan(3)
  })

  test('stands against the sky as high as its unit makes it', async () => {
    const stage = await open()
    stage.spawn({ IsoTerrain: { ...FLAT, density: densities.sphere({ radius: 3 }), viewDistance: 16 }, ...WHITE })
    const eid = stage.spawn(coat([0, 1, 0], { range: 24 }))
    stage.look([0, 0, -12])
    for (const unit of [1, 8]) {
      stage.Hypertexture.unit[eid] = unit
      const tangent = Math.tan(Math.asin((3 + 0.1 * unit) / 12)) / Math.tan(stage.camera.fov / 2)
      expect((await stage.shoot()).coverage(isGreen)).toBeCloseTo((Math.PI * tangent ** 2) / 4, 1.5)
    }
  })

  test('two share a terrain, each on its own rock, and leave nothing behind', async () => {
    const stage = await open({ size: 16 })
    stage.spawn({ IsoTerrain: { ...FLAT, rocks: [{ name: 'west' }, { name: 'east', where: EAST }] }, ...WHITE })
    const both = [stage.spawn(coat([0, 1, 0], { rocks: ['west'] })), stage.spawn(coat([1, 0, 0], { rocks: ['east'] }))]
    expect((await lookDown(stage, -3)).coverage(isGreen)).toBe(1)
    expect((await lookDown(stage, 3)).coverage(isRed)).toBe(1)
    const { gpuTextures } = census(stage.scene)
    for (const eid of both) removeEntity(stage.world, eid)
    expect((await lookDown(stage, 3)).coverage(isRed)).toBe(0)
    expect(census(stage.scene).gpuTextures).toBeLessThanOrEqual(gpuTextures - 3)
  })

  test('a cut is bare, and grows over only if it may', async () => {
    const stage = await open({ size: 16, autoUpdate: false })
    const ground = stage.spawn({ IsoTerrain: FLAT, ...WHITE })
    stage.spawn(coat([0, 1, 0], { regrow: 10, where: densities.plane({ normal: [1, 0, 0] }) }))
    stage.spawn(coat([1, 0, 0], { where: EAST }))
    await lookDown(stage)
    for (const x of [-3, 3]) stage.meso.terrain(ground).dig({ center: { x, y: 0, z: 0 }, radius: 1.5 })
    const grown = async () => [isGreen((await lookDown(stage, -3)).center), isRed((await lookDown(stage, 3)).center)]
    expect(await grown()).toEqual([false, false])
    for (let second = 0; second < 11; second++) stage.meso.update(1)
    expect(await grown()).toEqual([true, false])
    stage.meso.terrain(ground).undo()
    expect(await grown()).toEqual([true, true])
  })

  test.each([
    ['moss', [0, 4, -4], -0.6],
    ['grass', [0, 1, -7], -0.6],
    ['grass', [0, 1, -7], 0.6],
  ])('beyond its range %s is ground of the same mean colour, from %j', async (name, eye, sunZ) => {
    const stage = await open({ size: 48 })
    stage.spawn({ IsoTerrain: { ...FLAT, viewDistance: 16 } })
    for (const light of lightsOf({ ambient: 0.3, sun: 0.7, toSun: [0.3, 1, sunZ] })) stage.spawn(light)
    stage.camera.fov = eye[1] / 20
    stage.look(eye)
    const eid = stage.spawn({
      Hypertexture: { ...{ ...hypertextures }[name], unit: 2, body: { type: 'terrain', range: 16 } },
    })
    const near = (await stage.shoot()).mean
    stage.Hypertexture.body[eid] = { type: 'terrain', range: 1 }
    expectColor((await stage.shoot()).mean, near, 0.05)
  })

  test('casts a shadow unless it is told not to', async () => {
    const stage = await open({ size: 16 })
    stage.spawn({
      IsoTerrain: FLAT,
      Light: { type: 'directional', direction: [-1, -0.3, 0], shadows: true, range: 8, shadowMapSize: 128 },
    })
    const eid = stage.spawn({ Hypertexture: { ...coat([0, 1, 0], { where: EAST }).Hypertexture, unit: 10 } })
    const shadowed = (await lookDown(stage, -1.2)).center[0]
    stage.Hypertexture.body[eid] = { type: 'terrain', range: 8, where: EAST, castsShadows: false }
    expect(shadowed).toBeLessThan(0.3 * (await lookDown(stage, -1.2)).center[0])
  })

  test('a missing or removed terrain is an error, and the rest keeps drawing', async () => {
    const stage = await open({ size: 16 })
    const ball = stage.spawn({ Hypertexture: { layers: [], transfer: solid([1, 0, 0]) }, ...WHITE })
    const eid = stage.spawn(coat([0, 1, 0], { terrain: ball }))
    await expect(stage.meso.whenReady()).rejects.toThrow(`body.terrain is entity ${ball}, which has no IsoTerrain`)
    const ground = stage.spawn({ IsoTerrain: FLAT })
    stage.Hypertexture.body[eid] = { type: 'terrain', range: 8, terrain: ground }
    expect((await lookDown(stage)).coverage(isGreen)).toBeGreaterThan(0.5)
    removeEntity(stage.world, ground)
    await expect(stage.meso.whenReady()).rejects.toThrow('body.terrain')
    const picture = stage.render()
    expect([isRed(picture.center), picture.coverage(isGreen)]).toEqual([true, 0])
  })

  test("a level keeps its link, and not a biome's growth", async () => {
    const [stage, other] = [await open({ size: 16 }), await open({ size: 16 })]
    const { body: _, ...green } = coat([0, 1, 0]).Hypertexture
    const biomes = [{ name: 'lawn', growth: [{ ...green, body: { range: 8 } }] }]
    const cave = stage.spawn({
      IsoTerrain: { density: densities.caverns({ biomes }), viewDistance: 6 },
      Biomes: {},
      ...WHITE,
    })
    stage.spawn(coat([1, 0, 0], { terrain: cave, slope: [3, Math.PI] }))
    other.spawn({})
    const loaded = await other.meso.load(await stage.meso.save())
    expect(loaded).toHaveLength(2)
    expect(other.Hypertexture.body[loaded[1]].terrain).toBe(loaded[0])
    other.look([0, 0, 0], [0, -2, 0.1])
    expect((await other.shoot()).coverage(isGreen)).toBeGreaterThan(0.9)
    other.Biomes.growth[loaded[0]] = false
    expect((await other.shoot()).coverage(isGreen)).toBe(0)
    expect([...query(other.world, [other.Hypertexture])]).toEqual([loaded[1]])
  })
})
