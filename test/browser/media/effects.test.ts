// Babylon's effects do not import all that they need.
import '@babylonjs/core/Engines/AbstractEngine/abstractEngine.alpha.js'
import '@babylonjs/core/Lights/Clustered/clusteredLightingSceneComponent.js'
import '@babylonjs/core/Rendering/depthPeelingSceneComponent.js'
import '@babylonjs/core/Shaders/oitFinal.fragment.js'
import '@babylonjs/core/Rendering/prePassRendererSceneComponent.js'
import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { ClusteredLightContainer } from '@babylonjs/core/Lights/Clustered/clusteredLightContainer.js'
import { PointLight } from '@babylonjs/core/Lights/pointLight.js'
import { RawCubeTexture } from '@babylonjs/core/Materials/Textures/rawCubeTexture.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { SphericalPolynomial } from '@babylonjs/core/Maths/sphericalPolynomial.js'
import { SSAO2RenderingPipeline } from '@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/ssao2RenderingPipeline.js'
import { expect, onTestFinished, test } from 'vitest'
import { CUBES, createWall, uniform, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { createEngine } from '../../support/stage.ts'

const SIZE = 17
/** An opaque ball whose nearest point is 2.5 from the camera. */
const BALL = { Hypertexture: { layers: [], transfer: uniform(1e5, WHITE), specular: 0, selfShadow: 0 } }

async function readCenter(texture) {
  const texels = await texture.readPixels()
  const channels = texels.length / SIZE ** 2
  return texels[(channels * (SIZE ** 2 - 1)) / 2]
}

onEachBackEnd("media among Babylon's effects", (open, backEnd) => {
  test.each([
    ['a perspective camera', {}],
    ['a right-handed scene', { rightHanded: true }],
    ['reverse depth', { isReversed: true }],
    ['an orthographic camera', { mode: Camera.ORTHOGRAPHIC_CAMERA }],
  ])(
    'an opaque one is in each kind of depth map as a mesh would be: %s',
    async (_, { rightHanded, isReversed, mode }) => {
      const engine = isReversed
        ? Object.assign(await createEngine(backEnd), { useReverseDepthBuffer: true })
        : undefined
      onTestFinished(() => engine?.dispose())
      const { scene, camera, spawn, shoot, meso } = await open({ size: SIZE, rightHanded, engine })
      if (mode) Object.assign(camera, { mode, orthoLeft: -1, orthoRight: 1, orthoBottom: -1, orthoTop: 1 })
      const ball = meso.node(spawn(BALL))
      const wall = createWall(scene, rightHanded ? 0.5 : -0.5)
      for (const [isBuffer, isViewZ] of [
        [false, false],
        [true, false],
        [false, true],
      ]) {
        const map = scene.enableDepthRenderer(camera, isBuffer, true, 1, isViewZ).getDepthMap()
        const depths = []
        for (const shown of [wall, ball]) {
          for (const each of [wall, ball]) each.setEnabled(each === shown)
          await scene.whenReadyAsync(true)
          await shoot()
          depths.push(await readCenter(map))
        }
        expect(depths[1] / depths[0]).toBeCloseTo(1, 2)
        scene.disableDepthRenderer(camera)
      }
    },
  )

  test('the prepass has the depth of an opaque one, and what is behind a translucent one', async () => {
    const { scene, camera, spawn, shoot } = await open({ size: SIZE })
    new SSAO2RenderingPipeline('occlusion', scene, 1, [camera])
    createWall(scene, 2)
    spawn({ ...CUBES.VolumeSplat(scene, 3), Transform: { position: [0, 0, -1.5] } })
    async function depth() {
      await shoot()
      await shoot()
      const { prePassRenderer: prePass } = scene
      return readCenter(prePass.getRenderTarget().textures[prePass.getIndex(Constants.PREPASS_DEPTH_TEXTURE_TYPE)])
    }
    expect(await depth()).toBeCloseTo(5, 2)
    spawn(BALL)
    expect(await depth()).toBeCloseTo(2.5, 1)
  })

  test('a logarithmic depth buffer puts one between the meshes before and behind it', async () => {
    const { scene, spawn, shoot } = await open({ size: SIZE })
    spawn(CUBES.VolumeSplat(scene, 1))
    const [behind, before] = [createWall(scene, 1), createWall(scene, -1, [1, 0, 0], { size: 0.5 })]
    before.position.x = 0.3
    behind.material.useLogarithmicDepth = before.material.useLogarithmicDepth = true
    const picture = await shoot()
    expectColor(picture.center, grey(Math.exp(-1)))
    expectColor(picture.at(10, 8), [1, 0, 0])
  })

  // On WebGPU, Babylon's own transparent meshes come out too opaque with it.
  if (backEnd === 'webgl2')
    test('order-independent transparency puts one between two panes', async () => {
      const { scene, spawn, shoot } = await open({ size: SIZE })
      scene.useOrderIndependentTransparency = true
      spawn(CUBES.VolumeSplat(scene, 1, [0, 1, 0]))
      createWall(scene, -1, [1, 0, 0], { alpha: 0.5 })
      createWall(scene, 1, [0, 0, 1], { alpha: 0.5 })
      await shoot()
      expectColor((await shoot()).center, [0.5, 0.5 * (1 - Math.exp(-1)), 0.25 * Math.exp(-1)])
    })

  test('a clustered light lights one', async () => {
    const { scene, spawn, shoot } = await open({ size: SIZE })
    spawn(BALL)
    const lamp = Object.assign(new PointLight('lamp', new Vector3(0, 0, -2.5), scene), { range: 5 })
    new ClusteredLightContainer('cluster', [lamp], scene)
    expectColor((await shoot()).center, grey(1 - 2 / 5))
  })

  test('the environment lights one with its irradiance', async () => {
    const { scene, spawn, shoot, look } = await open({ size: SIZE })
    spawn(BALL)
    const irradiance = new SphericalPolynomial()
    for (const square of [irradiance.xx, irradiance.yy, irradiance.zz]) square.set(0.4, 0.2, 0.1)
    irradiance.y.set(0.3, 0, -0.1)
    scene.environmentTexture = new RawCubeTexture(scene, new Array(6).fill(new Uint8Array(4)), 1)
    scene.environmentTexture.sphericalPolynomial = irradiance
    scene.environmentIntensity = 0.5
    look([0, 3, -0.01])
    expectColor(
      (await shoot()).center,
      [0.35, 0.1, 0].map((light) => light ** (1 / 2.2)),
    )
  })
})
