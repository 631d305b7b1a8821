import '@babylonjs/core/Engines/Extensions/engine.multiview.js'
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { MultiviewRenderTarget } from '@babylonjs/core/Materials/Textures/MultiviewRenderTarget.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { hypertextures } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { createWall } from '../../support/media.ts'
import { Picture } from '../../support/picture.ts'
import { createEngine, createStage } from '../../support/stage.ts'

const SIZE = { width: 48, height: 48 }

/** One layer of a multiview target. */
function readEye({ _gl: gl }, target, eye) {
  const data = new Uint8Array(4 * SIZE.width * SIZE.height)
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, gl.createFramebuffer())
  gl.framebufferTextureLayer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, target.renderTarget._colorTextureArray, 0, eye)
  gl.readPixels(0, 0, SIZE.width, SIZE.height, gl.RGBA, gl.UNSIGNED_BYTE, data)
  const upsideDown = new Picture({ ...SIZE, data })
  return Picture.from(SIZE, (x, y) => upsideDown.at(x, SIZE.height - 1 - y))
}

test('with multiview each eye gets the picture that it would get alone', async ({ skip }) => {
  const engine = await createEngine('webgl2')
  onTestFinished(() => engine.dispose())
  skip(!engine.getCaps().multiview, 'this device has no OVR_multiview2')
  const stage = await createStage('webgl2', { ...SIZE, engine, autoUpdate: false })
  const { scene, camera } = stage
  stage.spawn({ Light: { type: 'directional', direction: [0.5, -0.7, 0.5] } })
  stage.spawn({ Transform: { position: [0, 0.5, 0] }, Hypertexture: hypertextures.sponge })
  stage.spawn({ Transform: { position: [0, -0.5, 0] }, Hypertexture: hypertextures.cloud })
  stage.spawn({ FogVolume: { size: 1.5, density: 0.4, shading: 'none' } })
  createWall(scene, -0.6, [0, 0, 1], { size: 0.4 })
  const places = [-0.4, 0.4]
  const expected = []
  for (const x of places) {
    stage.look([x, 0, -3], [x, 0, 0])
    expected.push(await stage.shoot())
  }

  // This is how WebXR sets its camera up.
  const eyeAt = (x) => Object.assign(new FreeCamera('eye', new Vector3(x, 0, -3), scene), { minZ: 0.05, maxZ: 200 })
  camera.rigCameras.push(...places.map(eyeAt))
  camera.position.x = 0
  camera.outputRenderTarget = new MultiviewRenderTarget(scene, SIZE)
  camera._renderingMultiview = true
  for (let frame = 0; frame < 3; frame++) {
    await scene.whenReadyAsync()
    stage.frame()
    await new Promise((resolve) => setTimeout(resolve, 100))
  }
  expect(expected[0].difference(expected[1]).mean).toBeGreaterThan(5)
  for (const eye of [0, 1])
    expect(readEye(engine, camera.outputRenderTarget, eye).difference(expected[eye]).mean).toBeLessThan(0.5)
})
