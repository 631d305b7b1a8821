import { densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'

const BIOMES = [
  { name: 'wet', props: [{ shape: 'fern', viewDistance: 12 }], water: {}, mood: { Fog: { density: 0.2 } } },
  { name: 'dry', props: [{ shape: 'stone', viewDistance: 12 }], water: { share: 0 } },
]

function openCaverns(biomes = BIOMES) {
  const game = openHeadless({ autoUpdate: false })
  const air = game.spawn({ Fog: { density: 0.01 } })
  const eid = game.spawn({
    IsoTerrain: { density: densities.caverns({ seed: 2, biomes }), viewDistance: 8 },
    Biomes: {},
  })
  const terrain = game.meso.terrain(eid)
  const rooms = terrain.rooms({ min: { x: -200, y: -40, z: -200 }, max: { x: 200, y: 40, z: 200 } })
  const enter = (name) => {
    const { pool } = rooms.find(
      (room) => room.pool && terrain.biomeAt(room.pool.center) === name && room.biome === name,
    )
    game.camera.position.copyFrom(pool.center)
    return { x: pool.center.x, y: pool.center.y - 0.1, z: pool.center.z }
  }
  return { ...game, air, eid, terrain, enter }
}

test('each biome has its own props and water, until a flag turns them off', async () => {
  const { meso, eid, terrain, enter, add } = openCaverns()
  for (const [name, shape, depth] of [
    ['dry', 'stone'],
    ['wet', 'fern', expect.closeTo(0.1)],
  ]) {
    const point = enter(name)
    await meso.whenReady()
    const props = meso.props(eid).near(point, 20)
    expect(props.some((prop) => prop.shape === shape)).toBe(true)
    expect(props.every((prop) => (prop.shape === shape) === (terrain.biomeAt(prop.position) === name))).toBe(true)
    expect(meso.waterAt(point)?.depth).toEqual(depth)
  }
  add(eid, { Biomes: { props: false, water: false } })
  await meso.whenReady()
  expect([meso.props(eid).count, meso.waterAt(enter('wet'))]).toEqual([0, null])
})

test("a mood eases in over the game's own values, and lies beneath a MoodZone", async () => {
  const { meso, scene, Fog, Biomes, air, eid, enter, spawn, add } = openCaverns()
  add(eid, { Biomes: { props: false, water: false } })
  enter('dry')
  await meso.whenReady()
  expect(scene.fogDensity).toBe(0.01)
  enter('wet')
  meso.update(1.2)
  expect(scene.fogDensity).toBeCloseTo(0.2 - 0.19 / Math.E, 6)
  const zone = spawn({ MoodZone: { size: 1e4, mood: { [air]: { Fog: { density: 0.5 } } } } })
  await meso.whenReady()
  expect(scene.fogDensity).toBe(0.5)
  add(zone, { MoodZone: { mood: {} } })
  meso.update(0)
  expect([scene.fogDensity, Fog.density[air]]).toEqual([0.2, 0.01])
  Biomes.mood[eid] = false
  meso.update(0)
  expect(scene.fogDensity).toBe(0.01)
})

test.each([
  [{ props: [{ spacing: -1 }] }, 'biomes.odd.props[0].spacing must be above 0'],
  [{ props: [{ rocks: ['gold'] }] }, 'biomes.odd.props[0].rocks[0] must be one of'],
  [{ growth: [{ preset: 'mould' }] }, 'biomes.odd.growth[0].preset must be one of'],
  [{ growth: [{ body: { rocks: ['gold'] } }] }, 'biomes.odd.growth[0].body.rocks[0] must be one of'],
  [{ growth: [{ preset: 'grass', unit: 40 }] }, 'biomes.odd.growth[0].unit makes the layers 3 tall'],
  [{ growth: [{ body: { range: 33 } }] }, 'biomes.odd.growth[0].body.range must be at most 32'],
  [{ growth: [{ vectors: 'swirl' }] }, "biomes.odd.growth[0].vectors must be 'nearest' or 'constant'"],
  [{ water: { kind: 'oil' } }, 'biomes.odd.water.kind must be one of'],
  [{ mood: { Fog: { density: -1 } } }, 'biomes.odd.mood.Fog.density must be at least 0'],
  [{ mood: { Wind: {} } }, 'biomes.odd.mood.Wind cannot be set by a biome'],
])('%j in a biome is an error that names it', (contents, problem) =>
  expect(openCaverns([{ name: 'odd', ...contents }]).meso.whenReady()).rejects.toThrow(problem),
)

test('a terrain without biomes is an error', async () => {
  const { meso, spawn } = openHeadless()
  spawn({ IsoTerrain: { viewDistance: 1 }, Biomes: {} })
  await expect(meso.whenReady()).rejects.toThrow('densities.caverns')
})
