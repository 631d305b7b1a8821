import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { addComponent, addEntity, createRelation, getAllEntities, getRelationTargets, query } from 'bitecs'
import { array, ref } from 'bitecs/serialization'
import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'

const gameComponents = (room = 100) => ({
  Player: {},
  Health: { points: new Float32Array(room), label: [], last: { cause: [] } },
  Bag: [],
  Target: { prey: ref([]), pack: array(ref) },
  Likes: createRelation({ store: () => ({ amount: [] }) }),
})

function crateIn(scene) {
  const albedoTexture = RawTexture.CreateRGBATexture(new Uint8Array(4), 1, 1, scene)
  const material = Object.assign(new PBRMaterial('wood', scene), { albedoTexture })
  return Object.assign(CreateBox('crate', {}, scene), { material })
}

async function savedHero() {
  const { world, meso, spawn } = openHeadless()
  const components = gameComponents()
  const { Player, Health, Bag, Target, Likes } = components
  const [hero, bare] = [spawn({ Transform: { position: [1, 2, 3] } }), addEntity(world)]
  for (const component of [Player, Health, Bag, Target, Likes(bare)]) addComponent(world, hero, component)
  Health.points[hero] = 2.5
  Health.label[hero] = 'Ada'
  Health.last.cause[hero] = 'fall'
  Bag[hero] = { ore: [1, 2] }
  Target.prey[hero] = bare
  Target.pack[hero] = [hero, bare, 77]
  Likes(bare).amount[hero] = 0.5
  return { meso, hero, components, text: await meso.save({ components }) }
}

test("a level holds the game's components, and their links lead to the new entities", async () => {
  const { text } = await savedHero()
  const { world, meso, spawn, Transform } = openHeadless()
  for (let i = 0; i < 5; i++) spawn({})
  const components = gameComponents()
  const { Player, Health, Bag, Target, Likes } = components
  const [hero, bare] = await meso.load(text, { components })
  expect([[...query(world, [Player, Health, Bag])], [...Transform.position[hero]]]).toEqual([[hero], [1, 2, 3]])
  expect([Health.points[hero], Health.label[hero], Health.last.cause[hero], Bag[hero]]).toEqual([
    2.5,
    'Ada',
    'fall',
    { ore: [1, 2] },
  ])
  expect([Target.prey[hero], Target.pack[hero]]).toEqual([bare, [hero, bare, 0]])
  expect([getRelationTargets(world, hero, Likes), Likes(bare).amount[hero]]).toEqual([[bare], 0.5])
})

test.each([
  [{}, "gameComponents.Player is one of the game's components"],
  [{ ...gameComponents(), Health: { points: [] } }, "Health.label is not a field of the game's component"],
  [gameComponents(1), 'Health.points has no room'],
])('with components that do not fit, nothing is loaded', async (components, problem) => {
  const { world, meso } = openHeadless()
  await expect(meso.load((await savedHero()).text, { components })).rejects.toThrow(problem)
  expect(getAllEntities(world)).toEqual([])
})

test('a value that JSON cannot hold is named', async () => {
  const { meso, hero, components } = await savedHero()
  components.Bag[hero] = { seen: new Set() }
  await expect(meso.save({ components })).rejects.toThrow(/Bag.*value\.seen must be finite numbers/)
})

test('named meshes and parents are supplied on loading, and a camera needs no name', async () => {
  const [from, to] = [openHeadless(), openHeadless()]
  const [nodes, supplied] = [from, to].map(({ scene }) => ({ box: crateIn(scene), hand: new TransformNode('', scene) }))
  nodes.box.parent = new TransformNode('cart', from.scene)
  from.spawn({ Model: { source: nodes.box } })
  for (const parent of [nodes.hand, from.camera])
    from.meso.node(from.spawn({ Light: { type: 'point' } })).parent = parent
  from.meso.update(0)
  const text = await from.meso.save({ nodes })
  await expect(to.meso.load(text)).rejects.toThrow(`Model.source is the game's node "box"`)
  const [crate, torch, lamp] = await to.meso.load(text, { nodes: supplied })
  to.meso.update(0)
  expect(to.Model.source[crate]).toBe(supplied.box)
  expect(to.meso.node(torch).parent).toBe(supplied.hand)
  expect(to.meso.node(lamp).parent).toBe(to.camera)
})

test('a mesh that was not saved keeps its name, and never comes back as a ball', async () => {
  const [from, bare, stocked] = [openHeadless(), openHeadless(), openHeadless()]
  from.spawn({ Model: { source: crateIn(from.scene) }, ProceduralMaterial: {} })
  await bare.meso.load(await from.meso.save({ onUnsaved() {} }))
  await bare.meso.whenReady()
  expect([bare.scene.meshes, bare.errors.map(({ message }) => message)]).toEqual([
    [],
    [expect.stringContaining('"crate"')],
  ])
  const crate = crateIn(stocked.scene)
  const [eid] = await stocked.meso.load(await bare.meso.save())
  expect(stocked.Model.source[eid]).toBe(crate)
})

test('a plain PBRMaterial is saved under a Fog', async () => {
  const { meso, scene, spawn } = openHeadless()
  const source = Object.assign(CreateBox('box', {}, scene), { material: new PBRMaterial('plain', scene) })
  spawn({ Model: { source }, Fog: { heightFalloff: 1 } })
  await meso.whenReady()
  expect(JSON.parse(await meso.save()).assets[0].parts[0].material.type).toBe('pbr')
})

test('a long line of parents loads, in either order, and a longer one is refused', async () => {
  const { meso } = openHeadless()
  const lineOf = (length, order = (list) => list) => {
    const entities = Array.from({ length }, (_, id) => ({
      id,
      parent: id ? id - 1 : null,
      components: { Transform: { position: [1, 0, 0] } },
    }))
    return JSON.stringify({ format: 'mesoscape-level', version: 1, entities: order(entities) })
  }
  await expect(meso.load(lineOf(10_000))).rejects.toThrow('a line of over 8000 parents')
  expect(meso.node((await meso.load(lineOf(8000))).at(-1)).absolutePosition.x).toBe(8000)
  const [last, before] = await meso.load(lineOf(8000, (list) => list.reverse()))
  expect(meso.node(last).parent === meso.node(before)).toBe(true)
})

test('a blend changes a model once', async () => {
  const { meso, scene, spawn } = openHeadless()
  const [first, second] = [CreateBox('first', {}, scene), CreateBox('second', {}, scene)]
  const eid = spawn({ Model: { source: first } })
  meso.update(0)
  let moves = 0
  for (const mesh of [first, second]) mesh.onAfterWorldMatrixUpdateObservable.add(() => moves++)
  void meso.blend({ [eid]: { Model: { source: second } } }, 1)
  for (let i = 0; i < 100; i++) meso.update(0.011)
  expect([first.parent, second.isDescendantOf(meso.node(eid))]).toEqual([null, true])
  expect(moves).toBeLessThan(5)
})

test('chosen entities are saved with their parents and links, and no others', async () => {
  const { meso, spawn } = openHeadless()
  const [ground, holder] = [spawn({ IsoTerrain: { viewDistance: 1 } }), spawn({ Transform: {} })]
  spawn({ Light: {} })
  const moss = spawn({ Hypertexture: { body: { type: 'terrain', terrain: ground } } })
  meso.node(moss).parent = meso.node(holder)
  const { entities } = JSON.parse(await meso.save({ entities: [moss] }))
  expect(entities.map(({ id }) => id)).toEqual([ground, holder, moss])
  await expect(meso.save({ entities: [99] })).rejects.toThrow('options.entities must be entities of this world, got 99')
})
