import { hypertextures } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createEngine, createStage } from '../../support/stage.ts'

test.each([
  ['with MSAA', { antialias: true }, false],
  ['in a right-handed scene', {}, true],
])('on WebGPU %s, the frames after whenReady build no pipeline for media or fog', async (_, options, rightHanded) => {
  const engine = await createEngine('webgpu', options)
  const stage = await createStage('webgpu', { size: 32, engine, rightHanded })
  onTestFinished(async () => {
    await stage.dispose()
    engine.dispose()
  })
  stage.spawn({ Light: { type: 'directional', direction: [0, -1, rightHanded ? -1 : 1] } })
  stage.spawn({ Hypertexture: hypertextures.moss })
  stage.spawn({ Hypertexture: hypertextures.cloud, Transform: { position: [0.5, 0, 0] } })
  const mist = stage.spawn({ FogVolume: { size: 3 } })
  const built = vi.spyOn(engine._device, 'createRenderPipeline')
  await stage.meso.whenReady()
  expect(built).toHaveBeenCalled()
  built.mockClear()
  expect(Math.max(...stage.render().center)).toBeGreaterThan(0.05)
  stage.meso.node(mist).setEnabled(false)
  stage.frame()
  expect(built.mock.calls.map(([{ label }]) => label)).toEqual([])
})
