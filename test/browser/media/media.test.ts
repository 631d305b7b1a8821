import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { noise } from 'mesoscape'
import { describe, expect, test, vi } from 'vitest'
import { BLACK, CUBES, chordThroughBox, createWall, uniform, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'

const VARIED = {
  VolumeSplat: {
    volume: {
      dims: [24, 24, 24],
      data: new Float32Array(24 ** 3).map((_, i) =>
        noise((i % 24) / 12, (Math.floor(i / 24) % 24) / 12, Math.floor(i / 576) / 12),
      ),
    },
    transfer: [
      { value: 0, color: WHITE, extinction: 0 },
      { value: 0.6, color: WHITE, extinction: 8 },
    ],
    shading: 'none',
  },
  Hypertexture: {
    layers: [{ amplitude: 0.2, frequency: 3 }],
    transfer: [
      { value: 0, color: WHITE, extinction: 0 },
      { value: 1, color: WHITE, extinction: 4 },
    ],
    shading: 'none',
  },
}

onEachBackEnd('a ray-marched medium', (open) => {
  describe.each(Object.entries(CUBES))('%s', (kind, cube) => {
    test('shows no hole or jump while the camera flies through it', async () => {
      const stage = await open({ size: 17 })
      stage.scene.clearColor.set(1, 1, 1, 1)
      stage.spawn(cube(stage.scene, 1.5))
      await stage.shoot()
      for (const z of [-0.9, -0.56, -0.55, -0.54, -0.5, -0.3, 0, 0.2, 0.44, 0.46, 0.7]) {
        stage.look([0.1, 0.05, z], [0.1, 0.05, 5])
        const picture = stage.render()
        const expected = Picture.from(picture, (x, y) => grey(Math.exp(-1.5 * chordThroughBox(stage.rayAt(x, y)))))
        expect(picture.difference(expected).max, `at z = ${z}`).toBeLessThanOrEqual(3)
      }
    })

    test('gives the Beer–Lambert transmittance to an opaque mesh before, inside and behind it', async () => {
      const stage = await open({ size: 17 })
      stage.spawn(cube(stage.scene, 1.2))
      const wall = createWall(stage.scene, 0)
      for (const [z, crossed] of [
        [-1, 0],
        [-0.25, 0.25],
        [0, 0.5],
        [0.3, 0.8],
        [2, 1],
      ]) {
        wall.position.z = z
        const expected = Math.exp(-1.2 * crossed)
        expectColor((await stage.shoot()).center, grey(expected), 0.02 * expected)
      }
    })

    test('stays visible through a 30% opaque mesh, and dims a transparent mesh behind it', async () => {
      const stage = await open({ size: 17 })
      stage.spawn(cube(stage.scene, 1, [1, 0, 0]))
      createWall(stage.scene, -1, [0, 1, 0], { alpha: 0.3 })
      createWall(stage.scene, 1, [0, 0, 1], { alpha: 0.8 })
      expectColor((await stage.shoot()).center, [0.7 * (1 - Math.exp(-1)), 0.3, 0.7 * Math.exp(-1) * 0.8])
    })

    test('keeps its mean opacity within 2% from 16 to 256 steps', async () => {
      const stage = await open({ size: 40 })
      stage.look([0.5, 0.4, -1.6])
      const eid = stage.spawn({ [kind]: VARIED[kind], SamplingRate: { step: 1 / 256 } })
      const [fine] = (await stage.shoot()).mean
      expect(fine).toBeGreaterThan(0.1)
      for (const steps of [16, 32, 64]) {
        stage.SamplingRate.step[eid] = 1 / steps
        expect(Math.abs(stage.render().mean[0] / fine - 1)).toBeLessThan(0.02)
      }
    })

    test('is fogged like the meshes at its distance', async () => {
      const stage = await open({ size: 17 })
      stage.spawn(cube(stage.scene, 5000, WHITE))
      const fog = stage.spawn({ Fog: { color: BLACK, density: 0.3, start: 1, end: 5 } })
      for (const [mode, kept] of [
        ['linear', (5 - 2.5) / 4],
        ['exp', Math.exp(-0.75)],
        ['exp2', Math.exp(-(0.75 ** 2))],
      ]) {
        stage.Fog.mode[fog] = mode
        expectColor((await stage.shoot()).center, grey(kept))
      }
    })

    test('follows plain writes in the next frame, and compiles no shader for them', async () => {
      const stage = await open({ size: 17 })
      const eid = stage.spawn({ ...cube(stage.scene, 1, WHITE), Transform: {} })
      const light = stage.spawn({ Light: { type: 'point' }, Transform: { position: new Vector3(0, 0, -3) } })
      await stage.shoot()
      const compile = vi.spyOn(stage.engine, 'createPipelineContext')
      stage[kind].transfer[eid][0].extinction = 2
      expectColor(stage.render().center, grey(1 - Math.exp(-2)))
      expect(compile).not.toHaveBeenCalled()
      stage[kind].shading[eid] = 'phong'
      await stage.shoot()
      compile.mockClear()
      stage.Light.type[light] = 'spot'
      stage.spawn({ Light: { type: 'directional' } })
      stage.meso.budget.samplesPerFrame = 500
      stage.render()
      stage.Transform.position[eid][0] = 5
      expectColor(stage.render().center, BLACK)
      expect(compile).not.toHaveBeenCalled()
      compile.mockRestore()
    })

    test("fades with its meshes' visibility", async () => {
      const stage = await open({ size: 48 })
      createWall(stage.scene, 1, [0, 0, 1])
      const eid = stage.spawn({ ...cube(stage.scene, 1, [1, 0, 0]), Transform: { scale: [9, 9, 1] } })
      stage.camera.fov = 0.02
      await stage.shoot()
      for (const mesh of stage.meso.node(eid).getChildMeshes()) mesh.visibility = 0.3
      const opacity = 0.3 * (1 - Math.exp(-1 / 9))
      expectColor((await stage.shoot()).mean, [opacity, 0, 1 - opacity], 1 / 255)
      stage.add(eid, { [kind]: { transfer: uniform(1e5, [1, 0, 0]) } })
      expectColor((await stage.shoot()).mean, [0.3, 0, 0.7])
    })

    test('takes no samples while it is off screen or disabled', async () => {
      const stage = await open({ size: 17 })
      const eid = stage.spawn(cube(stage.scene, 1))
      await stage.shoot()
      expect(await stage.meso.countSamples()).toBeGreaterThan(0)
      stage.meso.node(eid).setEnabled(false)
      expect(await stage.meso.countSamples()).toBe(0)
      stage.meso.node(eid).setEnabled(true)
      stage.look([0, 0, -3], [0, 0, -9])
      expect(await stage.meso.countSamples()).toBe(0)
    })
  })
})
