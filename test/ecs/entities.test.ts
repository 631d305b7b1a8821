import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { addComponent, addEntity, addPrefab, IsA, removeComponent, removeEntity } from 'bitecs'
import { materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { census, join } from '../support/game.ts'
import { openHeadless } from '../support/headless.ts'

test('two worlds that both have entity 1 stay apart', () => {
  const first = openHeadless()
  const second = join(first.scene)
  const ids = [first, second].map(({ spawn }, i) =>
    spawn({ Light: { intensity: i + 1 }, Transform: { position: [i, 0, 0] } }),
  )
  expect(ids).toEqual([1, 1])
  first.Light.intensity[1] = 7
  first.scene.render()
  expect(first.scene.lights.map(({ intensity }) => intensity)).toEqual([7, 2])
  expect([first, second].map(({ meso }) => meso.node(1).position.x)).toEqual([0, 1])
  first.meso.dispose()
  expect(first.scene.lights.map(({ intensity }) => intensity)).toEqual([2])
})

test("prefab instances take the prefab's values and are edited apart", () => {
  const { world, scene, Light, add } = openHeadless()
  const prefab = add(addPrefab(world), { Light: { type: 'point', color: [1, 0.5, 0] } })
  const instances = [0, 1].map(() => addEntity(world))
  for (const eid of instances) addComponent(world, eid, IsA(prefab))
  Light.color[instances[0]][2] = 1
  scene.render()
  expect(scene.lights.map(({ diffuse }) => diffuse.asArray())).toEqual([
    [1, 0.5, 1],
    [1, 0.5, 0],
  ])
  expect([...Light.color[prefab]]).toEqual([1, 0.5, 0])
})

test('each instance of a prefab gets its own copy of a borrowed mesh', () => {
  const { world, scene, add } = openHeadless()
  const box = CreateBox('box', {}, scene)
  const prefab = add(addPrefab(world), { Model: { source: box }, ProceduralMaterial: materials.oak })
  const instances = [1, 2, 3].map((x) => {
    const eid = addEntity(world)
    addComponent(world, eid, IsA(prefab))
    return add(eid, { Transform: { position: [x, 0, 0] } })
  })
  scene.render()
  expect(scene.meshes.map((mesh) => mesh.getAbsolutePosition().x)).toEqual([1, 2, 3])
  for (const eid of instances) removeEntity(world, eid)
  expect(scene.meshes).toEqual([box])
})

test.each(['removeComponent', 'removeEntity', 'dispose'])('%s gives a borrowed mesh back as it was', (way) => {
  const { world, scene, meso, Model, spawn } = openHeadless()
  const parent = new TransformNode('parent', scene)
  const [box, child] = ['box', 'child'].map((name) => CreateBox(name, {}, scene))
  const material = new StandardMaterial('own', scene)
  Object.assign(box, { parent, material })
  child.parent = box
  parent.position.y = 10
  box.position.x = 2
  const eid = spawn({ Model: { source: box }, Transform: { position: [0, 0, 5] }, ProceduralMaterial: materials.agate })
  scene.render()
  expect(box.getAbsolutePosition().asArray()).toEqual([2, 10, 5])
  expect([box.material === material, child.material === null]).toEqual([false, false])

  if (way === 'removeComponent') removeComponent(world, eid, Model)
  else if (way === 'removeEntity') removeEntity(world, eid)
  else meso.dispose()
  expect([box.parent === parent, child.parent === box, box.material === material, child.material]).toEqual([
    true,
    true,
    true,
    null,
  ])
  expect(box.getAbsolutePosition().asArray()).toEqual([2, 10, 0])
})

test('size centres a model and sets its longest side', () => {
  const { scene, spawn } = openHeadless()
  const box = CreateBox('box', { width: 8, height: 4, depth: 2 }, scene)
  box.position.x = 30
  spawn({ Model: { source: box, size: 2 } })
  scene.render()
  const { min, max } = box.getHierarchyBoundingVectors()
  expect([min.asArray(), max.asArray()]).toEqual([
    [-1, -0.5, -0.25],
    [1, 0.5, 0.25],
  ])
})

test('the game may dispose of a mesh that it has lent', () => {
  const { world, scene, errors, spawn } = openHeadless()
  const box = CreateBox('box', {}, scene)
  const eid = spawn({ Model: { source: box }, ProceduralMaterial: {} })
  scene.render()
  box.dispose()
  scene.render()
  removeEntity(world, eid)
  expect(errors).toEqual([])
  expect(census(scene)).toMatchObject({ meshes: 0, transformNodes: 0, materials: 0 })
})

test("an entity's node goes with it, and the game's children of that node stay", () => {
  const { world, scene, meso } = openHeadless()
  const eid = addEntity(world)
  const node = meso.node(eid)
  const box = Object.assign(CreateBox('box', {}, scene), { parent: node })
  removeEntity(world, eid)
  expect([node.isDisposed(), box.isDisposed()]).toEqual([true, false])
  expect(() => meso.node(eid)).toThrow('not in this world')
})

test("the newest Fog shows, and the scene's own comes back after the last", () => {
  const { world, scene, spawn } = openHeadless()
  Object.assign(scene, { fogMode: 3, fogDensity: 0.7 })
  const ids = [0.1, 0.2].map((density) => spawn({ Fog: { mode: 'exp2', density } }))
  scene.render()
  const seen = [[scene.fogMode, scene.fogDensity]]
  for (const eid of ids.reverse()) {
    removeEntity(world, eid)
    seen.push([scene.fogMode, scene.fogDensity])
  }
  expect(seen).toEqual([
    [2, 0.2],
    [2, 0.1],
    [3, 0.7],
  ])
})

test('a disposed Mesoscape says so', async () => {
  const { scene, meso } = openHeadless()
  scene.dispose()
  expect(() => meso.update(0)).toThrow('disposed')
  await expect(meso.whenReady()).rejects.toThrow('disposed')
})

test.each([
  ['Standard', StandardMaterial],
  ['PBR', PBRMaterial],
])(
  'a procedural material keeps the very textures of a %s material, since the clone of a target is blank',
  (_, Kind) => {
    const { scene, spawn } = openHeadless()
    const box = CreateBox('box', {}, scene)
    const emissiveTexture = new RenderTargetTexture('screen', 4, scene)
    const own = Object.assign(new Kind('own', scene), { emissiveTexture })
    box.material = own
    const before = scene.textures.length
    spawn({ Model: { source: box }, ProceduralMaterial: {} })
    scene.render()
    expect([box.material === own, box.material.emissiveTexture === emissiveTexture]).toEqual([false, true])
    expect(scene.textures.slice(before).map(({ name }) => name)).not.toContain('screen')
  },
)
