import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { addComponent, addEntity, getAllEntities, getComponent, removeEntity, resetWorld, set } from 'bitecs'
import {
  createObserverDeserializer,
  createObserverSerializer,
  createSnapshotDeserializer,
  createSnapshotSerializer,
  createSoADeserializer,
  createSoASerializer,
} from 'bitecs/serialization'
import { densities, hypertextures, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { census } from '../support/game.ts'
import { openHeadless } from '../support/headless.ts'

const buffer = new ArrayBuffer(2 ** 20)
const RED_SPOT = { type: 'spot', color: [1, 0, 0], shadows: true, direction: [0, -1, 0.5], intensity: 0.1 }

test('a snapshot carries every field of every component into another world', () => {
  const [from, to] = [openHeadless(), openHeadless()]
  to.spawn({})
  const ground = from.spawn({ IsoTerrain: { density: densities.caverns({ seed: 3 }), viewDistance: 1 } })
  const pool = from.spawn({ Water: { terrain: ground } })
  from.spawn({ Transform: { position: [1, 2, 3], rotation: [0, 0.6, 0, 0.8] }, Light: RED_SPOT })
  from.spawn({
    Model: { source: 'a.glb', size: 2 },
    Hypertexture: hypertextures.fire,
    ProceduralMaterial: materials.agate,
  })
  for (const name of Object.keys(from.meso.components)) from.spawn({ [name]: {} })
  const [sent, received] = [from, to].map(({ meso }) => Object.values(meso.components))
  const ids = createSnapshotDeserializer(to.world, received)(createSnapshotSerializer(from.world, sent, buffer)())
  expect(to.errors).toEqual([])
  expect(to.Water.terrain[ids.get(pool)]).toBe(ids.get(ground))
  for (const eid of getAllEntities(from.world).filter((each) => each !== pool))
    for (const [i, component] of sent.entries())
      expect(getComponent(to.world, ids.get(eid), received[i])).toEqual(getComponent(from.world, eid, component))
})

test.each([{}, { diff: true, epsilon: 0 }])('two worlds keep in step with %j', async (options) => {
  const [from, to] = [openHeadless(), openHeadless()]
  const [Shared, idMap] = [{}, new Map()]
  const [sent, received] = [from, to].map(({ Transform, Light, Model, IsoTerrain }) => [
    Transform,
    Light,
    Model,
    IsoTerrain,
  ])
  const changes = createObserverSerializer(from.world, Shared, sent, { buffer })
  const applyChanges = createObserverDeserializer(to.world, Shared, received, { idMap })
  const [values, applyValues] = [
    createSoASerializer(sent, { buffer, ...options }),
    createSoADeserializer(received, options),
  ]
  const step = async () => {
    await from.meso.whenReady()
    applyChanges(changes())
    applyValues(values(getAllEntities(from.world)), idMap)
    await to.meso.whenReady()
  }
  const eid = addEntity(from.world, Shared)
  from.add(eid, {
    Transform: { position: [1, 2, 3] },
    Light: RED_SPOT,
    Model: { size: 2 },
    IsoTerrain: { viewDistance: 2 },
  })
  await step()
  const { meshes } = to.scene
  const before = [...meshes]
  from.Transform.position[eid].x = 5
  from.Light.shadows[eid] = false
  await step()
  const twin = idMap.get(eid)
  expect(to.meso.node(twin).position.asArray()).toEqual([5, 2, 3])
  expect(getComponent(to.world, twin, to.Light)).toMatchObject({ ...RED_SPOT, shadows: false })
  expect(meshes).toContain(before.find(({ name }) => name === 'ball'))
  from.Model.size[eid] = null
  await step()
  expect(to.Model.size[twin]).toBe(null)
  removeEntity(from.world, eid)
  await step()
  expect([to.scene.lights, to.errors]).toEqual([[], []])
})

test('a mesh in memory cannot be carried, and the error says so', () => {
  const [from, to] = [openHeadless(), openHeadless()]
  from.spawn({ Model: { source: CreateBox('crate', {}, from.scene) } })
  createSnapshotDeserializer(to.world, [to.Model])(createSnapshotSerializer(from.world, [from.Model], buffer)())
  expect(to.errors.map(({ message }) => message)).toEqual([expect.stringContaining('source was a value in memory')])
})

test('resetWorld frees everything, and the world then works as a new one', async () => {
  const { world, scene, meso, spawn, errors, Light } = openHeadless()
  const fill = async () => {
    spawn({ IsoTerrain: { viewDistance: 4 }, ProceduralMaterial: {}, Fog: {}, Light: {} })
    await meso.whenReady()
  }
  const empty = census(scene)
  await fill()
  for (let round = 0; round < 2; round++) {
    resetWorld(world)
    meso.update(0)
    expect({ ...census(scene), textures: 0, gpuTextures: 0 }).toEqual({ ...empty, textures: 0, gpuTextures: 0 })
    const lamp = addEntity(world)
    addComponent(world, lamp, set(Light, RED_SPOT))
    await fill()
    expect(scene.lights.map((light) => light.getClassName())).toEqual(['SpotLight', 'HemisphericLight'])
  }
  expect(errors).toEqual([])
})

test('the parts of vectors and colours go by their names, and any other name is an error', () => {
  const { meso, spawn, errors, Transform, Light } = openHeadless()
  const eid = spawn({ Transform: {}, Light: {} })
  Transform.position[eid].x = 3
  Transform.position[eid].z += 2
  Light.color[eid].g = 0.5
  meso.update(0)
  expect([meso.node(eid).position.asArray(), [...Light.color[eid]], errors]).toEqual([[3, 0, 2], [1, 0.5, 1], []])
  Transform.position[eid].w = 1
  expect(errors[0].message).toContain('position has a list with no part "w"')
})
