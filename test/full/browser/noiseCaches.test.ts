import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { densities, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { countWork } from '../../support/counters.ts'
import { onEachBackEnd } from '../../support/onEach.ts'

/** The smallest canvas that gets a cache. */
const SIZE = { width: 364, height: 364 }
const SUN = { Light: { type: 'directional', direction: [0.5, -0.5, 0.7], intensity: 1.5 } }

/** Compares the picture with that of an unlimited budget, and gives the bytes that the latter does without. */
async function againstExact({ meso, shoot, render }, picture) {
  const cached = picture ?? (await shoot())
  const { gpuBytes } = meso.stats
  meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
  const { psnr } = cached.difference(render())
  return { psnr, bytes: gpuBytes - meso.stats.gpuBytes }
}

function expectCached({ psnr, bytes }) {
  expect(bytes).toBeGreaterThan(4e6)
  expect(psnr).toBeGreaterThan(36)
  expect(psnr).toBeLessThan(70)
}

onEachBackEnd('cached noise', (open) => {
  test.each([
    ['whiteMarble', {}],
    ['agate', { space: 'world' }],
    ['oak', {}],
  ])('keeps a close-up of %s on a model within 36 dB of the exact form', async (name, change) => {
    const stage = await open(SIZE)
    stage.spawn(SUN)
    stage.spawn({
      Transform: { position: [5, 0, 0], rotation: [0.4, 1, 0] },
      Model: { source: CreateSphere('ball', {}, stage.scene), size: 1.2 },
      ProceduralMaterial: { ...materials[name], ...change, seed: 5 },
    })
    stage.look([5, 0, -1.1], [5, 0, 0])
    expectCached(await againstExact(stage))
  })

  test('keeps marble terrain within 36 dB of the exact form while the camera turns', async () => {
    const stage = await open(SIZE)
    stage.spawn(SUN)
    stage.spawn({
      IsoTerrain: { density: densities.plane(), voxelSize: 0.4, viewDistance: 12 },
      ProceduralMaterial: { ...materials.pinkMarble, scale: 0.3 },
    })
    const turned = (angle) => stage.look([0, 1.5, 0], [2 * Math.sin(angle), 0, 2 * Math.cos(angle)]) ?? stage.render()
    turned(0)
    await stage.shoot()
    expectCached(await againstExact(stage, [0.3, 0.6, 0.9].map(turned).at(-1)))
  })

  test('gives each seed its own veins, and takes at most 48 MiB for any number of large models', async () => {
    const stage = await open(SIZE)
    stage.spawn(SUN)
    for (let seed = 0; seed < 9; seed++) {
      stage.spawn({
        Transform: { position: [0.6 * (seed % 3) - 0.6, 0.6 * Math.floor(seed / 3) - 0.6, 0] },
        Model: { source: CreateSphere('ball', {}, stage.scene) },
        ProceduralMaterial: { ...materials.agate, octaves: 3, seed },
      })
    }
    stage.look([0, 0, -2.5])
    const result = await againstExact(stage)
    expectCached(result)
    expect(result.bytes).toBeLessThanOrEqual(48 * 2 ** 20)
  })

  test('leaves large models that differ in their seeds in one draw, with no cache', async () => {
    const stage = await open(SIZE)
    stage.spawn(SUN)
    for (let seed = 0; seed < 4; seed++) {
      const position = [(seed % 2) - 0.5, (seed >> 1) - 0.5, 0]
      stage.spawn({ Transform: { position }, ProceduralMaterial: { ...materials.agate, seed } })
    }
    stage.look([0, 0, -2.5])
    await stage.shoot()
    expect((await countWork(stage.engine, stage.frame)).draws).toBe(1)
    expect(await againstExact(stage)).toEqual({ psnr: Number.POSITIVE_INFINITY, bytes: 0 })
  })
})
