import { unpackSplatModel } from 'mesoscape'
import { expect, test } from 'vitest'
import packedUrl from '../fixtures/volume-v1-float.bin?url'
import { onEachBackEnd } from '../support/onEach.ts'
import { PACKED_VOLUMES } from '../support/packedVolumes.ts'

const STOPS = [
  { value: -205, color: [1, 0.2, 0], extinction: 0 },
  { value: -200, color: [1, 0.2, 0], extinction: 3 },
  { value: 250, color: [0.1, 0.8, 1], extinction: 8 },
]

onEachBackEnd('a volume that version 0.1.0 packed', (open) => {
  test('draws as its source does', async () => {
    const stage = await open({ size: 64 })
    // With no limit both are marched at one voxel, so only their data can differ.
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    stage.look([0.2, 0.3, -1.4])
    const volume = PACKED_VOLUMES['volume-v1-float.bin']
    const eid = stage.spawn({ VolumeSplat: { volume, tolerance: 0, transfer: STOPS, shading: 'none' } })
    const source = await stage.shoot()
    stage.VolumeSplat.volume[eid] = unpackSplatModel(await (await fetch(packedUrl)).arrayBuffer())
    expect(source.coverage()).toBeGreaterThan(0.2)
    expect((await stage.shoot()).difference(source).max).toBeLessThanOrEqual(3)
  })
})
