import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'
import { hypertextures } from 'mesoscape'
import { describe, expect, onTestFinished, test } from 'vitest'
import { GRAPHS } from '../../support/frameGraphs.ts'
import { CUBES, createWall } from '../../support/media.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'

onEachBackEnd('media', (open) => {
  describe.each(Object.entries(GRAPHS))('under %s', (_name, build) => {
    /** The picture once Babylon has compiled its own materials for the graph. */
    async function shootWithGraph(stage) {
      const graph = await build(stage)
      stage.scene.frameGraph = graph
      onTestFinished(() => graph.dispose())
      for (let frame = 0; frame < 3; frame++) {
        await stage.shoot()
        await graph.whenReadyAsync()
      }
      return stage.render()
    }

    test.each(Object.entries(CUBES))('a wall cuts a %s, which leaves no trace when it moves', async (_kind, cube) => {
      const stage = await open({ size: 17 })
      const eid = stage.spawn({ ...cube(stage.scene, 2, [1, 0, 0]), Transform: {} })
      createWall(stage.scene, 0, [0, 0, 1])
      await stage.shoot()
      expectColor((await shootWithGraph(stage)).center, [1 - 1 / Math.E, 0, 1 / Math.E])
      stage.Transform.position[eid] = [30, 0, 0]
      expectColor(stage.render().center, [0, 0, 1])
    })

    test("a Light's shadows fall as they do without it", async () => {
      const stage = await open({ size: 48 })
      stage.spawn({
        Transform: { position: [1.5, 0, -2] },
        Light: { type: 'spot', direction: [-1.5, 0, 2], shadows: true },
      })
      stage.spawn({ Hypertexture: hypertextures.caveRock })
      CreateBox('bar', { width: 0.1, height: 2, depth: 0.1 }, stage.scene).position.set(0.7, 0, -1)
      Object.assign(CreatePlane('wall', { size: 9 }, stage.scene), { receiveShadows: true }).position.z = 1
      await stage.shoot()
      const plain = await stage.shoot()
      // From a new angle, so that the maps of the frames before would be wrong.
      const torch = stage.scene.lights[0].parent
      torch.position.x = 1
      await stage.shoot()
      await shootWithGraph(stage)
      torch.position.x = 1.5
      expect(plain.coverage()).toBeGreaterThan(0.3)
      expect(stage.render().difference(plain).mean).toBeLessThan(0.5)
    })
  })
})
