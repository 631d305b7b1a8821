import { loseContext } from '../../support/stage.ts'
import '@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipelineManagerSceneComponent.js'
import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { MirrorTexture } from '@babylonjs/core/Materials/Textures/mirrorTexture.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import { DefaultRenderingPipeline } from '@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js'
import { describe, expect, onTestFinished, test } from 'vitest'
import { BLACK, CUBES, chordThroughBox, createWall, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { createEngine } from '../../support/stage.ts'

onEachBackEnd('views of a medium', (open, backEnd) => {
  describe.each(Object.entries(CUBES))('%s', (_kind, cube) => {
    /** A dark cube in white surroundings, cut in half by a white wall, seen off centre so that any flip shows. */
    async function openCut(options, scale = [1, 1, 1]) {
      const stage = await open({ size: 32, ...options })
      const ahead = options?.rightHanded ? -1 : 1
      const sides = scale.map(Math.abs)
      stage.scene.clearColor.set(1, 1, 1, 1)
      stage.spawn({ ...cube(stage.scene, 3 * Math.max(...sides)), Transform: { scale } })
      createWall(stage.scene, 0)
      stage.look([0.9, 0.7, -2 * ahead], [0.2, 0.25, 0])
      const expected = (size) =>
        Picture.from(size, (x, y) => {
          const ray = stage.rayAt(x, y)
          ray.origin.z += (ahead * sides[2]) / 4
          return grey(Math.exp(-3 * chordThroughBox(ray, [sides[0], sides[1], sides[2] / 2])))
        })
      // A rasteriser snaps vertices to a sixteenth of a pixel, which shows where a face is seen edge on.
      async function check() {
        const picture = await stage.shoot()
        expect(picture.coverage(([red]) => red < 0.9)).toBeGreaterThan(0.1)
        const { mean, max } = picture.difference(expected(picture))
        expect(mean).toBeLessThan(0.3)
        expect(max).toBeLessThanOrEqual(12)
      }
      return { ...stage, check, expected }
    }

    async function ownEngine(options) {
      const engine = await createEngine(backEnd, options)
      onTestFinished(() => engine.dispose())
      return engine
    }

    test('an orthographic camera', async () => {
      const { camera, check } = await openCut()
      Object.assign(camera, {
        mode: Camera.ORTHOGRAPHIC_CAMERA,
        orthoLeft: -1.1,
        orthoRight: 0.9,
        orthoBottom: -1,
        orthoTop: 1,
      })
      await check()
    })

    test('scale (1, 5, 0.2)', async () => (await openCut({}, [1, 5, 0.2])).check())

    test('a mirrored node', async () => (await openCut({}, [-1, 1, 1])).check())

    test('a right-handed scene', async () => (await openCut({ rightHanded: true })).check())

    test('reverse depth', async () => {
      const engine = await ownEngine()
      engine.useReverseDepthBuffer = true
      await (await openCut({ engine })).check()
    })

    test('a resized canvas', async () => {
      const { engine, check } = await openCut()
      await check()
      engine.setSize(150, 41)
      await check()
      engine.setSize(20, 30)
      await check()
    })

    test('MSAA', async () => (await openCut({ engine: await ownEngine({ antialias: true }) })).check())

    test('DefaultRenderingPipeline with HDR', async () => {
      const stage = await open({ size: 17 })
      stage.spawn(cube(stage.scene, 1, [1, 0.5, 0]))
      createWall(stage.scene, 0.25, [0, 0, 0.5])
      new DefaultRenderingPipeline('hdr', true, stage.scene, [stage.camera])
      await stage.shoot()
      // The pipeline blends in linear light, as it does for Babylon's own transparent meshes.
      const kept = Math.exp(-0.75)
      const linear = [1 - kept, 0.5 ** 2.2 * (1 - kept), 0.5 ** 2.2 * kept]
      expectColor(
        (await stage.shoot()).center,
        linear.map((part) => part ** (1 / 2.2)),
      )
    })

    test('two viewports', async () => {
      const stage = await openCut()
      const whole = await stage.shoot()
      stage.engine.setSize(64, 64)
      const other = new FreeCamera('other', new Vector3(0, 0, -50), stage.scene)
      stage.camera.viewport = new Viewport(0.5, 0.5, 0.5, 0.5)
      other.viewport = new Viewport(0, 0, 0.5, 0.5)
      stage.scene.activeCameras = [other, stage.camera]
      const split = await stage.shoot()
      expect(Picture.from(whole, (x, y) => split.at(32 + x, y)).difference(whole).max).toBeLessThanOrEqual(2)
      expect(Picture.from(whole, (x, y) => split.at(x, 32 + y)).coverage(([red]) => red < 0.9)).toBeLessThan(0.01)
    })

    test('a mirror', async () => {
      const stage = await open({ size: 33 })
      const parts = cube(stage.scene, 1, WHITE)
      stage.spawn({ ...parts, Transform: { position: [0, 0.4, -4.5] } })
      const glass = createWall(stage.scene, 0, BLACK)
      const mirror = new MirrorTexture('mirror', 128, stage.scene)
      mirror.mirrorPlane = new Plane(0, 0, 1, 0)
      glass.material.reflectionTexture = mirror
      await stage.meso.whenReady()
      mirror.renderList = parts.Model ? [parts.Model.source] : stage.scene.meshes.filter((mesh) => mesh !== glass)
      await stage.shoot()
      const picture = await stage.shoot()
      expectColor(picture.at(16, 14), grey(1 - Math.exp(-1)), 0.03)
      expectColor(picture.at(16, 19), BLACK)
    })

    test('a clip plane', async () => {
      const stage = await open({ size: 17 })
      stage.spawn(cube(stage.scene, 2, WHITE))
      stage.scene.clipPlane = new Plane(0, 0, -1, 0.2)
      expectColor((await stage.shoot()).center, grey(1 - Math.exp(-2 * 0.3)))
    })

    test('a lost and restored context', async () => {
      const engine = await ownEngine()
      const { check } = await openCut({ engine })
      await check()
      await loseContext(engine)
      await check()
    })
  })
})
