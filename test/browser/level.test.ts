import { removeEntity } from 'bitecs'
import { densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { exportGlb } from '../../src/core/export/glb.ts'
import { buildLevel } from '../support/level.ts'
import { onEachBackEnd } from '../support/onEach.ts'

onEachBackEnd('a level', (open) => {
  test('comes back as the same picture in a fresh world', async () => {
    const first = await open({ size: 64 })
    buildLevel(first)
    const before = await first.shoot()
    const second = await open({ size: 64 })
    await second.meso.load(await first.meso.save())
    expect(before.coverage()).toBeGreaterThan(0.3)
    expect((await second.shoot()).difference(before).mean).toBeLessThan(0.1)
  })

  test.each([false, true])(
    "'s terrain exports to a GLB that Babylon shows in its place (right-handed: %s)",
    async (rightHanded) => {
      const stage = await open({ size: 48, rightHanded })
      const material = { colormap: [{ position: 0, color: [0.9, 0.4, 0.2] }], roughness: 0.9 }
      stage.spawn({ Light: { type: 'directional', direction: [1, -1, rightHanded ? -1 : 1], intensity: 2 } })
      const eid = stage.spawn({
        IsoTerrain: { density: densities.sphere({ radius: 0.7 }), voxelSize: 0.1, viewDistance: 5 },
        ProceduralMaterial: material,
        Transform: { position: [0.4, 0, 0] },
      })
      stage.meso.terrain(eid).fill({ center: { x: -0.3, y: 0.5, z: 0 }, radius: 0.3 })
      const live = await stage.shoot()
      const mesh = stage.meso.terrain(eid).extract({ min: { x: -2, y: -2, z: -2 }, max: { x: 2, y: 2, z: 2 } })
      removeEntity(stage.world, eid)
      stage.spawn({
        Model: { source: new File([await exportGlb({ mesh, material, resolution: 8, rightHanded })], 'rock.glb') },
      })
      expect(live.coverage()).toBeGreaterThan(0.15)
      expect((await stage.shoot()).difference(live).mean).toBeLessThan(1)
    },
  )
})
