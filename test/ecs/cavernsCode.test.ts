import { createTerrainShape, densities } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { cavernsCode } from '../../src/core/terrain/caverns/code.ts'
import { openHeadless } from '../support/headless.ts'

const BIOMES = [{ name: 'wet', props: [{ shape: 'stone', viewDistance: 8 }] }]
const density = densities.caverns({ seed: 2, biomes: BIOMES })
const BOX = { min: { x: -60, y: -20, z: -60 }, max: { x: 60, y: 20, z: 60 } }
const idsIn = (terrain) => terrain.rooms(BOX).map(({ id }) => id)
const expected = idsIn(createTerrainShape({ density }))

/** A game whose bundle lacks the generator, as when it never calls `densities.caverns`. */
function openWithoutCaverns() {
  const { installed } = cavernsCode
  cavernsCode.installed = undefined
  onTestFinished(() => Object.assign(cavernsCode, { installed }))
  return openHeadless({ autoUpdate: false })
}

test('caverns that come as JSON wait for their code, and so does all that stands on them, with no error', async () => {
  const { meso, spawn } = openWithoutCaverns()
  const errors = []
  meso.onError.add((error) => errors.push(error.message))
  // A first Scatter brings the code of its system, which then runs before that of caverns has come.
  const eid = spawn({ IsoTerrain: { density: densities.plane({}), viewDistance: 8 } })
  spawn({ Scatter: { shape: 'stone', viewDistance: 8 } })
  await meso.whenReady()
  cavernsCode.installed = undefined
  meso.components.IsoTerrain.density[eid] = density
  spawn({ Scatter: { shape: 'fern', biomes: ['wet'], viewDistance: 8 } })
  meso.update(0)
  expect(() => idsIn(meso.terrain(eid))).toThrow('await meso.whenReady() first')
  await meso.whenReady()
  expect(expected.length).toBeGreaterThan(3)
  expect(idsIn(meso.terrain(eid))).toEqual(expected)
  expect(errors).toEqual([])
})

test('saving and loading fetch the code of caverns themselves', async () => {
  const first = openWithoutCaverns()
  first.spawn({ IsoTerrain: { density, viewDistance: 8 } })
  const level = await first.meso.save()
  const { meso } = openWithoutCaverns()
  const [eid] = await meso.load(level)
  expect(idsIn(meso.terrain(eid))).toEqual(expected)
})

test('a server has caverns at once', () => {
  openWithoutCaverns()
  expect(idsIn(createTerrainShape({ density }))).toEqual(expected)
})
