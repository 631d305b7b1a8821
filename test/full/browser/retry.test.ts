import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { expect, onTestFinished, test, vi } from 'vitest'
import { addHorizonPlugin, hasHorizonCode } from '../../../src/materials/horizon/horizonPlugin.ts'
import { createStage } from '../../support/stage.ts'

test('an image that has failed is fetched again when its URL is written again', async () => {
  const stage = await createStage('webgl2', { size: 8 })
  const canvas = new OffscreenCanvas(2, 2)
  Object.assign(canvas.getContext('2d'), { fillStyle: '#f00' }).fillRect(0, 0, 2, 2)
  const fetching = vi.spyOn(globalThis, 'fetch')
  onTestFinished(() => Promise.all([fetching.mockRestore(), stage.dispose()]))
  fetching.mockResolvedValueOnce(new Response('', { status: 503 }))
  fetching.mockResolvedValueOnce(new Response(await canvas.convertToBlob()))
  const eid = stage.spawn({ ProceduralMaterial: { pattern: 'image', image: 'red.png' }, Light: {} })
  await expect(stage.meso.whenReady()).rejects.toThrow('503')
  stage.ProceduralMaterial.image[eid] = 'red.png'
  const [red, green] = (await stage.shoot()).center
  expect(red).toBeGreaterThan(green + 0.5)
})

test('a plugin adds nothing to a shader that was asked for before it joined', async () => {
  const stage = await createStage('webgl2', { size: 8 })
  onTestFinished(stage.dispose)
  stage.spawn({ IsoTerrain: { viewDistance: 8 } })
  await stage.meso.whenReady()
  const material = new PBRMaterial('early', stage.scene)
  const process = material.pluginManager._injectCustomCode({})
  addHorizonPlugin(material)
  expect(hasHorizonCode(stage.scene)).toBe(true)
  expect(process('fragment', '#define CUSTOM_FRAGMENT_DEFINITIONS').trim()).toBe('#define CUSTOM_FRAGMENT_DEFINITIONS')
})
