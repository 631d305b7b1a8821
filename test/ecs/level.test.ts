import { readFileSync } from 'node:fs'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { getAllEntities, removeEntity } from 'bitecs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { tetrahedronPly } from '../support/files.ts'
import { openHeadless } from '../support/headless.ts'
import { buildLevel } from '../support/level.ts'
import { createSkinnedBall } from '../support/media.ts'
import { volumeOf } from '../support/mesh.ts'

const VERSION_1 = readFileSync('test/fixtures/level-v1.json', 'utf8')

async function loaded(source) {
  const game = openHeadless()
  return { ...game, ids: await game.meso.load(source) }
}

test('the committed version-1 level opens whole', async () => {
  const { meso, scene, ids, Fog, VolumeSplat, Model, IsoTerrain, TriplanarMaps } = await loaded(VERSION_1)
  await meso.whenReady()
  expect(ids).toHaveLength(10)
  expect([Fog.density[ids[1]], [...IsoTerrain.viewers[ids[2]]]]).toEqual([0.08, [ids[0]]])
  expect(meso.terrain(ids[2]).densityAt({ x: 0, y: -1, z: 1 })).toBeCloseTo(0.5, 1)
  expect([...TriplanarMaps.wall[ids[2]].albedo.data]).toEqual([255, 60, 0, 255, 0, 90, 255, 255])
  expect(VolumeSplat.volume[ids[4]]).toEqual(volumeOf([5, 4, 3], (x, y, z) => x * y + z))
  expect(VolumeSplat.volume[ids[5]]).toBe(VolumeSplat.volume[ids[4]])
  expect(await Model.source[ids[6]][0].text()).toBe(tetrahedronPly)
  const box = scene.getMeshByName('box')
  expect(box.computeWorldMatrix(true).getTranslation().asArray()).toEqual(
    [-0.8, -0.2, 0].map((part) => expect.closeTo(part)),
  )
  expect([box.material.diffuseColor.asArray(), box.material.specularPower]).toEqual([[0.1, 0.9, 0.2], 5])
})

test('a loaded level saves as the same text, and a second load gets ids of its own', async () => {
  const game = openHeadless()
  buildLevel(game)
  await game.meso.whenReady()
  const text = await game.meso.save()
  const { meso, IsoTerrain, ids } = await loaded(text)
  expect(await meso.save()).toBe(text)
  const more = await meso.load(text)
  expect([more[0], [...IsoTerrain.viewers[more[2]]]]).toEqual([ids.length + 1, [more[0]]])
})

test.each([
  ['a byte-order mark', `\ufeff${VERSION_1}`],
  ['CRLF', VERSION_1.replaceAll('\n', '\r\n')],
  ['UTF-16', new File([Buffer.from(`\ufeff${VERSION_1}`, 'utf16le')], 'level.json')],
])('%s changes nothing', async (_, source) => {
  expect(await (await loaded(source)).meso.save()).toBe(await (await loaded(VERSION_1)).meso.save())
})

const altered = (change) => {
  const level = JSON.parse(VERSION_1)
  change(level)
  return JSON.stringify(level)
}

test.each([
  ['cut short', VERSION_1.slice(0, -40)],
  ['level.version is 2', altered((level) => (level.version = 2))],
  [
    'level.entities[1].components.Fog.density must be at least 0',
    altered((level) => (level.entities[1].components.Fog.density = -1)),
  ],
  [
    'level.entities[9].components.Script is not a component',
    altered((level) => (level.entities[9].components.Script = {})),
  ],
  ['level.entities[2].edits[0] spans more than', altered((level) => (level.entities[2].edits[0].radius = 1e5))],
  ['level.entities[0].parent leads round in a circle', altered((level) => (level.entities[0].parent = 10))],
  ['level.assets[0].data.length takes the level', altered((level) => (level.assets[0].data.length = 2 ** 40))],
  ['level.assets[0].data.gzip', altered((level) => (level.assets[0].data.length = 4))],
  [
    'properties.dispose is not a field',
    altered((level) => (level.assets.at(-1).parts[0].material.properties.dispose = 1)),
  ],
  ['__proto__ is not a field', VERSION_1.replace('"Fog":{', '"Fog":{"__proto__":{},')],
  ['larger than the limit', new Uint8Array(2 ** 28 + 1)],
])('a bad level is refused and adds nothing: %s', async (message, source) => {
  const { meso, world } = openHeadless()
  await expect(meso.load(source)).rejects.toThrow(message)
  expect(getAllEntities(world)).toEqual([])
})

test('any altered character leaves all of the level or none', () => {
  const { meso, world } = openHeadless()
  return fc.assert(
    fc.asyncProperty(fc.nat(VERSION_1.length - 1), fc.constantFrom(...'09-"A[e'), async (at, character) => {
      const ids = await meso.load(VERSION_1.slice(0, at) + character + VERSION_1.slice(at + 1)).catch((error) => {
        expect(error.message).toMatch(/^Cannot load the level: (level\.|it is cut short)/)
        return []
      })
      expect([getAllEntities(world).length, ids.length % 10]).toEqual([ids.length, 0])
      for (const eid of ids) removeEntity(world, eid)
    }),
    { seed: 9, numRuns: 200 },
  )
})

test('a level in a legacy code page is refused, not misread', async () => {
  const level =
    '{"format":"mesoscape-level","version":1,"entities":[{"id":1,"components":{"Model":{"source":"é.glb"}}}]}'
  await expect(openHeadless().meso.load(Buffer.from(level, 'latin1'))).rejects.toThrow('save it as UTF-8')
})

test('what cannot be saved is named', async () => {
  const { meso, scene, spawn } = openHeadless()
  const skinned = spawn({ Model: { source: createSkinnedBall(scene).mesh } })
  const torch = spawn({ Light: {} })
  meso.node(torch).parent = new TransformNode('hand', scene)
  await expect(meso.save()).rejects.toThrow(/"ball" has a skeleton[\s\S]*"hand" is not the node of an entity/)
  const named = []
  const { ids } = await loaded(await meso.save({ onUnsaved: ({ entity, field }) => named.push([entity, field]) }))
  expect([named, ids.length]).toEqual([
    [
      [skinned, 'source'],
      [torch, 'parent'],
    ],
    2,
  ])
})
