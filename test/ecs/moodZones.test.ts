import { addEntity, getComponent, removeComponent, removeEntity } from 'bitecs'
import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'

/** Fog of density 0.1, and a box 4 wide about the origin in which it is 0.5, with a blend 2 wide. */
async function openCrypt(zone = {}) {
  const game = openHeadless({ autoUpdate: false })
  const air = game.spawn({ Fog: { density: 0.1, color: [0, 0, 0] }, Light: { intensity: 1 } })
  const mood = { [air]: { Fog: { density: 0.5, color: [1, 0, 0] }, Light: { intensity: 3 } } }
  const crypt = game.spawn({ MoodZone: { size: 4, blendDistance: 2, mood, ...zone } })
  await game.meso.whenReady()
  const densityAt = (x, y = 0, z = 0) => {
    game.camera.position.set(x, y, z)
    game.meso.update(0)
    return game.scene.fogDensity
  }
  return { ...game, air, crypt, densityAt }
}

const ease = (share) => 3 * share ** 2 - 2 * share ** 3

test('a mood eases in by the distance to its box, and leaves the values exactly as they were', async () => {
  const { scene, densityAt } = await openCrypt()
  expect(densityAt(4)).toBe(0.1)
  expect(densityAt(3.5)).toBeCloseTo(0.1 + 0.4 * ease(0.25), 6)
  expect(densityAt(2.6, 2.8)).toBeCloseTo(0.3, 6)
  expect([scene.fogColor.r, scene.lights[0].intensity]).toEqual([expect.closeTo(0.5), expect.closeTo(2)])
  expect(densityAt(1.9, -1.9, 1.9)).toBe(0.5)
  expect([densityAt(9), scene.fogColor.r, scene.lights[0].intensity]).toEqual([0.1, 0, 1])
})

test('a ball follows its node, and blends over world units', async () => {
  const { add, crypt, meso, densityAt } = await openCrypt({ shape: 'sphere' })
  add(crypt, { Transform: { position: [10, 0, 0], scale: 2 } })
  expect([densityAt(10), densityAt(13, 4), densityAt(0)]).toEqual([0.5, expect.closeTo(0.3, 6), 0.1])
  meso.node(crypt).setEnabled(false)
  expect(densityAt(10)).toBe(0.1)
})

test('a chosen viewer takes the place of the camera', async () => {
  const { spawn, crypt, MoodZone, Transform, densityAt } = await openCrypt()
  const player = spawn({ Transform: { position: [9, 0, 0] } })
  MoodZone.viewers[crypt] = [player]
  expect(densityAt(0)).toBe(0.1)
  Transform.position[player] = [0, 0, 0]
  expect(densityAt(9)).toBe(0.5)
})

test('writes and blends within a zone go to the values underneath', async () => {
  const { air, Fog, meso, scene, world, densityAt } = await openCrypt()
  densityAt(3)
  Fog.density[air] += 0.1
  Fog.color[air][2] = 1
  expect([densityAt(3), ...scene.fogColor.asArray()]).toEqual([expect.closeTo(0.35), 0.5, 0, 0.5])
  expect(getComponent(world, air, Fog)).toMatchObject({ density: 0.2, color: [0, 0, 1] })
  const done = meso.blend({ [air]: { Fog: { density: 0.4 } } }, 2)
  meso.update(1)
  expect([Fog.density[air], scene.fogDensity]).toEqual([expect.closeTo(0.3), expect.closeTo(0.4)])
  expect(densityAt(0)).toBe(0.5)
  meso.update(1)
  await done
  expect(densityAt(9)).toBe(0.4)
})

test('the smaller of two zones lies on top, unless the other has priority', async () => {
  const { spawn, air, MoodZone, densityAt } = await openCrypt()
  const hall = spawn({ MoodZone: { size: 20, mood: { [air]: { Fog: { density: 0.3 } } } } })
  expect([densityAt(0), densityAt(3), densityAt(8), densityAt(30)]).toEqual([0.5, expect.closeTo(0.4), 0.3, 0.1])
  MoodZone.priority[hall] = 1
  expect(densityAt(0)).toBe(0.3)
})

test('a removed zone takes its mood along, and a removed target leaves none to the heir of its id', async () => {
  const { world, spawn, add, air, crypt, Fog, MoodZone, errors, densityAt } = await openCrypt()
  expect(densityAt(0)).toBe(0.5)
  removeComponent(world, air, Fog)
  add(air, { Fog: { density: 0.2 } })
  expect(densityAt(0)).toBe(0.5)
  removeEntity(world, air)
  expect(spawn({ Fog: { density: 0.7 } })).toBe(air)
  expect([densityAt(0), MoodZone.mood[crypt]]).toEqual([0.7, {}])
  MoodZone.mood[crypt][air] = { Fog: { density: 0.9 } }
  expect(densityAt(0)).toBe(0.9)
  removeEntity(world, crypt)
  expect([densityAt(0), errors]).toEqual([0.7, []])
})

test('a mood moves a node in the same update, and turns a light round without pointing it nowhere', async () => {
  const { spawn, meso, scene, errors, densityAt } = await openCrypt()
  const sun = spawn({ Transform: {}, Light: { type: 'directional', direction: [1, 0, 0] } })
  const node = meso.node(sun)
  spawn({
    MoodZone: { size: 4, mood: { [sun]: { Transform: { position: [0, 8, 0] }, Light: { direction: [-1, 0, 0] } } } },
  })
  densityAt(3)
  expect([node.position.y, scene.lights[1].direction.x, errors]).toEqual([4, -1, []])
})

test('a level saved within a zone has the values underneath, and its mood finds the loaded entities', async () => {
  const { meso, spawn, air, crypt, MoodZone, densityAt } = await openCrypt()
  const densityTexture = { dims: [1, 2, 1], spacing: [1, 1, 1], data: Uint8Array.of(7, 9) }
  const mist = spawn({ FogVolume: {} })
  MoodZone.mood[crypt][mist] = { FogVolume: { densityTexture } }
  densityAt(0)
  const level = await meso.save()
  expect(JSON.parse(level).entities.find(({ id }) => id === air).components.Fog.density).toBe(0.1)

  const other = openHeadless({ autoUpdate: false })
  for (let i = 0; i < 5; i++) addEntity(other.world)
  const [newAir, newCrypt, newMist] = await other.meso.load(level)
  other.camera.position.setAll(0)
  await other.meso.whenReady()
  expect([other.scene.fogDensity, other.Fog.density[newAir]]).toEqual([0.5, 0.1])
  expect([...other.MoodZone.mood[newCrypt][newMist].FogVolume.densityTexture.data]).toEqual([7, 9])
  await expect(other.meso.load(level.replace(`"mood":{"${air}"`, '"mood":{"77"'))).rejects.toThrow(
    'MoodZone.mood.77 must be the id of an entity',
  )
})

test('a bad mood gets an error that says where', async () => {
  const { spawn, add, air, meso, errors } = await openCrypt()
  const zoneOf = (mood) => () => spawn({ MoodZone: { mood } })
  expect(zoneOf({ Fog: {} })).toThrow('mood.Fog is not an entity id')
  expect(zoneOf({ [air]: { Mist: {} } })).toThrow(`mood.${air}.Mist is not a field`)
  expect(zoneOf({ [air]: { Fog: { density: -1 } } })).toThrow(`mood.${air}.Fog.density must be at least 0`)
  zoneOf({ [air]: { Transform: { scale: 2 } } })()
  await expect(meso.whenReady()).rejects.toThrow(`add Transform to entity ${air}`)
  add(air, { Transform: {} })
  await meso.whenReady()
  expect(errors).toHaveLength(1)
})
