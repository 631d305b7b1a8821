import { removeEntity } from 'bitecs'
import { densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'

/** Three round hollows of radius 3: at the origin, beside it behind a wall, and below it. */
const CENTERS = [
  [0, 0, 0],
  [8, 0, 0],
  [0, -8, 0],
]
const density = densities.subtraction([
  densities.constant(4),
  densities.union(CENTERS.map((center) => densities.sphere({ center, radius: 3 }))),
])
const at = (x, y, z) => ({ x, y, z })

async function openPool(Water = {}) {
  const game = openHeadless()
  const cave = game.spawn({ IsoTerrain: { density, viewDistance: 4 } })
  const pool = game.spawn({ Water, Transform: { position: [0, -0.8, 0] } })
  await game.meso.whenReady()
  return { ...game, cave, pool }
}

test('water is in the air of its own hollow below the level, and nowhere else', async () => {
  const { meso, pool } = await openPool()
  for (let x = -4; x < 12; x += 0.37) {
    for (let y = -12; y < 3; y += 0.41) {
      const radius = Math.hypot(x, y, 0.3)
      if (Math.abs(radius - 3) < 0.05) continue
      const depth = radius < 3 && y < -0.8 ? expect.closeTo(-0.8 - y, 4) : null
      expect(meso.waterAt(at(x, y, 0.3))).toEqual(
        depth && { entity: pool, kind: 'water', depth, level: expect.closeTo(-0.8) },
      )
    }
  }
})

test('a channel lets it into the next hollow, unless that is above the level, and undoing drains that again', async () => {
  const { meso, cave } = await openPool()
  const isWetAfter = async (change) => {
    change(meso.terrain(cave))
    await meso.whenReady()
    return meso.waterAt(at(8, -2, 0)) !== null
  }
  const dig = (y) => (terrain) => terrain.dig({ from: at(0, y, 0), to: at(8, y, 0), radius: 0.8 })
  expect(await isWetAfter(dig(1))).toBe(false)
  expect(await isWetAfter(dig(-1.5))).toBe(true)
  expect(await isWetAfter((terrain) => terrain.undo())).toBe(false)
})

test('it follows its level and its terrain, and goes with its entity', async () => {
  const { meso, world, Transform, add, cave, pool } = await openPool({ kind: 'lava' })
  Transform.position[pool][1] = 1
  await meso.whenReady()
  expect(meso.waterAt(at(0, 0, 0))).toMatchObject({ kind: 'lava', depth: 1 })
  add(cave, { Transform: { position: [-8, 0, 0], rotation: [0, 0, 0], scale: 1 } })
  await meso.whenReady()
  expect([meso.waterAt(at(0, 0, 0))?.depth, meso.waterAt(at(-8, 0, 0))]).toEqual([1, null])
  removeEntity(world, pool)
  expect(meso.waterAt(at(0, 0, 0))).toBeNull()
})

test('with no terrain it fills its box', async () => {
  const { meso, spawn } = openHeadless()
  spawn({ Water: { size: [4, 2, 6] }, Transform: { position: [10, 5, 0], scale: 2 } })
  await meso.whenReady()
  const points = [at(13.9, 1.1, 5.9), at(14.1, 4, 0), at(10, 0.9, 0), at(10, 5.1, 0)]
  expect(points.map((point) => meso.waterAt(point)?.depth)).toEqual([3.9, undefined, undefined, undefined])
})

test('a saved level keeps its link to one of two terrains', async () => {
  const { meso, spawn, Water, cave, pool } = await openPool()
  spawn({ IsoTerrain: { density: densities.constant(-1), viewDistance: 1 } })
  await expect(meso.whenReady()).rejects.toThrow('terrain must say which terrain is meant')
  Water.terrain[pool] = cave
  const other = openHeadless()
  other.spawn({})
  await other.meso.load(await meso.save())
  await other.meso.whenReady()
  expect([at(0, -2, 0), at(8, -2, 0)].map((point) => other.meso.waterAt(point) !== null)).toEqual([true, false])
})

test('a pool in rock says that it is dry, and a tilted terrain is an error', async () => {
  const { meso, Transform, add, cave, pool } = await openPool()
  Transform.position[pool] = [0, 9, 0]
  await meso.whenReady()
  expect(meso.stats.entities.get(pool).notes[0]).toContain('its position is in rock')
  add(cave, { Transform: { rotation: [0.3, 0, 0] } })
  await expect(meso.whenReady()).rejects.toThrow('may be turned only about y')
})
