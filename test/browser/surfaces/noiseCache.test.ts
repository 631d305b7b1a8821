import { densities, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { onEachBackEnd } from '../../support/onEach.ts'

const CACHE_BYTES = 16e6

onEachBackEnd('the noise cache', (open) => {
  test('keeps limestone terrain within 36 dB of the unlimited picture, still and moving', async () => {
    // The smallest canvas that gets a cache.
    const { spawn, look, shoot, render, meso } = await open({ width: 512, height: 256 })
    spawn({ Light: { type: 'directional', direction: [0.5, -0.5, 0.3], intensity: 3 } })
    spawn({
      Transform: { position: [-40, 0, 7], rotation: [0.5, 0.3, 0] },
      IsoTerrain: { density: densities.plane(), voxelSize: 0.4, viewDistance: 12 },
      ProceduralMaterial: { ...materials.limestone, seed: 3 },
    })
    const lookFrom = (step) => look([-40 + 0.4 * step, 2, 7 - 0.1 * step], [-40 + 0.4 * step, -1, 8])
    lookFrom(0)
    const still = await shoot()
    const cachedBytes = meso.stats.gpuBytes
    // The cache lags behind these frames, since an update fills one slab.
    const moving = [1, 2, 3].map((step) => lookFrom(step) ?? render()).at(-1)
    const caughtUp = await shoot()

    meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    const exact = render()
    expect(cachedBytes - meso.stats.gpuBytes).toBeGreaterThan(CACHE_BYTES)
    lookFrom(0)
    const gaps = [still.difference(render()), moving.difference(exact), caughtUp.difference(exact)]
    expect(exact.coverage()).toBeGreaterThan(0.9)
    for (const { psnr } of gaps) {
      expect(psnr).toBeGreaterThan(36)
      expect(psnr).toBeLessThan(60)
    }
  })
})
