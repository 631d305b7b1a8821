import { NodeRenderGraph } from '@babylonjs/core/FrameGraph/Node/nodeRenderGraph.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { MirrorTexture } from '@babylonjs/core/Materials/Textures/mirrorTexture.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Color3, Color4 } from '@babylonjs/core/Maths/math.color.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { ParticleSystem } from '@babylonjs/core/Particles/particleSystem.js'
import { PassPostProcess } from '@babylonjs/core/PostProcesses/passPostProcess.js'
import '@babylonjs/core/Engines/AbstractEngine/abstractEngine.alpha.js'
import '@babylonjs/core/Rendering/depthPeelingSceneComponent.js'
import '@babylonjs/core/Shaders/oitFinal.fragment.js'
import '@babylonjs/core/Rendering/prePassRendererSceneComponent.js'
import { removeEntity } from 'bitecs'
import { expect, onTestFinished, test } from 'vitest'
import { countWork } from '../../support/counters.ts'
import { BLACK, CUBES, createWall, WHITE } from '../../support/media.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'

const EVEN = { noise: 0, edge: 0 }
const RED = { ...EVEN, shading: 'none', color: [1, 0, 0] }
/** Green seen through red mist of some optical depth. */
const throughRed = (opticalDepth) => [1 - Math.exp(-opticalDepth), Math.exp(-opticalDepth), 0]

function createSparks(scene, places, blendMode) {
  const system = Object.assign(new ParticleSystem('sparks', places.length, scene), {
    particleTexture: RawTexture.CreateRGBATexture(new Uint8Array(4).fill(255), 1, 1, scene),
    ...{ blendMode, emitter: Vector3.Zero(), manualEmitCount: places.length, minSize: 0.4, maxSize: 0.4 },
    updateFunction(particles) {
      for (const [i, particle] of particles.entries()) {
        particle.position.set(...places[i])
        particle.color = new Color4(0, 1, 0, 1)
      }
    },
  })
  system.start()
  return system
}

/** Some shaders of Babylon's compile only once something is drawn with them. */
async function settle(stage, isReady = () => true) {
  for (let frames = 0; frames < 3 || (!isReady() && frames < 200); frames++) {
    await stage.shoot()
    await new Promise((resolve) => setTimeout(resolve, 20))
  }
  return stage.shoot()
}

/** The pixel that shows a point, and the length of its ray for each unit of depth. */
function pixelOf({ scene, camera }, [x, y, z], size) {
  const { x: u, y: v } = Vector3.TransformCoordinates(new Vector3(x, y, z), scene.getTransformMatrix())
  const place = [Math.floor(((u + 1) * size) / 2), Math.floor(((1 - v) * size) / 2)]
  return { place, stretch: Math.hypot(x, y, z - camera.position.z) / (z - camera.position.z) }
}

onEachBackEnd('the froxel fog', (open, backEnd) => {
  test('fifty volumes take the draws and the memory of two, and their optical depths add up', async () => {
    const stage = await open({ size: 17 })
    createWall(stage.scene, 3, [0, 1, 0])
    const add = (z) =>
      stage.spawn({ Transform: { position: [0, 0, z] }, FogVolume: { ...RED, size: [9, 9, 0.02], density: 1 } })
    for (const z of [0, 2]) add(z)
    await stage.shoot()
    const [few, { gpuBytes }] = [await countWork(stage.engine, stage.frame), stage.meso.stats]
    for (let i = 1; i < 49; i++) add(i / 25)
    expectColor((await stage.shoot()).center, throughRed(50 * 0.02))
    expect((await countWork(stage.engine, stage.frame)).draws).toBe(few.draws)
    expect(stage.meso.stats.gpuBytes).toBeLessThan(1.1 * gpuBytes)
  })

  test('emission shows in the dark, by the opacity of its mist', async () => {
    const stage = await open({ size: 17 })
    stage.spawn({ FogVolume: { ...EVEN, density: 2, emission: [0.2, 0.4, 1] } })
    expectColor(
      (await stage.shoot()).center,
      [0.2, 0.4, 1].map((part) => part * (1 - Math.exp(-2))),
    )
  })

  test.each([
    [-0.25, 2 * 0.5 - 0.25],
    [-40, 0.5],
  ])('a density of %d clears mist, and never below none', async (density, opticalDepth) => {
    const stage = await open({ size: 17 })
    createWall(stage.scene, 3, [0, 1, 0])
    stage.spawn({ FogVolume: { ...RED, size: 2, density: 0.5 } })
    stage.spawn({ FogVolume: { ...EVEN, density } })
    expectColor((await stage.shoot()).center, throughRed(opticalDepth), 0.015)
  })

  test('a density texture multiplies the density, follows its data, and is saved', async () => {
    const stage = await open({ size: 33 })
    const densityTexture = { dims: [4, 1, 1], data: Uint8Array.of(51, 51, 255, 255) }
    const eid = stage.spawn({ FogVolume: { ...RED, size: [2.4, 2.4, 0.2], density: 10, densityTexture } })
    const expectSides = async (from, shares) => {
      const picture = await from.shoot()
      for (const [i, x] of [-0.7, 0.7].entries()) {
        const { place, stretch } = pixelOf(from, [x, 0, 0], 33)
        expectColor(picture.at(...place), [1 - Math.exp(-2 * shares[i] * stretch), 0, 0], 0.015)
      }
    }
    await expectSides(stage, [0.2, 1])
    densityTexture.data.reverse()
    stage.FogVolume.densityTexture[eid] = densityTexture
    await expectSides(stage, [1, 0.2])
    const level = await stage.meso.save()
    removeEntity(stage.world, eid)
    await stage.meso.load(level)
    await expectSides(stage, [1, 0.2])
  })

  test('a density texture that is no volume, or cannot be fetched, is refused by name', async () => {
    const stage = await open({ size: 17 })
    const data = new Uint8Array(7)
    expect(() => stage.spawn({ FogVolume: { densityTexture: { dims: [2, 2, 2], data } } })).toThrow(
      /densityTexture\.data/,
    )
    stage.spawn({ FogVolume: { densityTexture: 'data:text/plain,mist' } })
    await expect(stage.meso.whenReady()).rejects.toThrow(/densityTexture cannot be loaded/)
  })

  test.each(['Standard', 'PBR'])('each pixel of slanted %s glass takes the fog in front of it', async (kind) => {
    const stage = await open({ size: 33 })
    stage.spawn({ FogVolume: { ...RED, size: [9, 9, 4], density: 0.4 } })
    const glass = createWall(stage.scene, 0, [0, 1, 0], { alpha: 0.999, size: 5 })
    glass.rotation.y = -Math.PI / 4
    if (kind === 'PBR')
      glass.material = Object.assign(new PBRMaterial('glass', stage.scene), {
        ...{ unlit: true, albedoColor: new Color3(0, 1, 0), alpha: 0.999, backFaceCulling: false },
      })
    const picture = await settle(stage)
    for (const x of [4, 16, 28]) {
      const { origin, direction } = stage.rayAt(x, 16)
      const toGlass = (origin.x - origin.z) / (direction.z - direction.x)
      expectColor(picture.at(x, 16), throughRed(0.4 * (toGlass - (-2 - origin.z) / direction.z)), 0.015)
    }
  })

  test.each([
    ['blended', ParticleSystem.BLENDMODE_STANDARD],
    ['additive', ParticleSystem.BLENDMODE_ONEONE],
  ])('each %s particle of one system takes the fog in front of it', async (kind, blendMode) => {
    const stage = await open({ size: 65 })
    stage.spawn({ FogVolume: { ...RED, size: [9, 9, 4], density: 0.4 } })
    const places = [
      [-0.4, 0, -1],
      [0.8, 0, 1.5],
    ]
    const system = createSparks(stage.scene, places, blendMode)
    const picture = await settle(stage, () => system.isReady())
    for (const point of places) {
      const { place, stretch } = pixelOf(stage, point, 65)
      const [red, green] = throughRed(0.4 * (point[2] + 2) * stretch)
      expectColor(picture.at(...place), [kind === 'blended' ? red : throughRed(1.6 * stretch)[0], green, 0], 0.015)
    }
  })

  // On WebGPU, Babylon's own transparent meshes come out too opaque when they are peeled.
  test.each(['right-handed', 'orthographic', 'post-processed', ...(backEnd === 'webgl2' ? ['order-independent'] : [])])(
    'the fog, and the glass in it, are right in a scene that is %s',
    async (kind) => {
      const stage = await open({ size: 33, rightHanded: kind === 'right-handed' })
      const { scene, camera } = stage
      if (kind === 'orthographic')
        Object.assign(camera, { mode: 1, orthoLeft: -1, orthoRight: 1, orthoBottom: -1, orthoTop: 1 })
      if (kind === 'order-independent') scene.useOrderIndependentTransparency = true
      if (kind === 'post-processed') new PassPostProcess('copy', 1, camera, undefined, stage.engine)
      stage.spawn({ FogVolume: { ...RED, size: [9, 9, 4], density: 0.4 } })
      expectColor((await settle(stage)).center, [throughRed(1.6)[0], 0, 0], 0.015)
      createWall(scene, 0, [0, 1, 0], { alpha: 0.5 })
      const [[red, green], [behind]] = [throughRed(0.8), throughRed(1.6)]
      expectColor((await settle(stage)).center, [(red + behind) / 2, green / 2, 0], 0.015)
    },
  )

  test('a mirror has a grid of its own, which ends at its plane', async () => {
    const stage = await open({ size: 33 })
    stage.spawn({ FogVolume: { ...RED, size: [9, 9, 4], density: 0.2 } })
    const glass = createWall(stage.scene, 0, BLACK)
    const mirror = Object.assign(new MirrorTexture('mirror', 64, stage.scene), { mirrorPlane: new Plane(0, 0, 1, 0) })
    glass.material.reflectionTexture = mirror
    await stage.meso.whenReady()
    mirror.renderList = stage.scene.meshes.filter((mesh) => mesh !== glass)
    expectColor((await settle(stage)).center, [throughRed(0.2 * (2 + 2))[0], 0, 0], 0.015)
  })

  test('under a frame graph it fogs walls and glass alike', async () => {
    const stage = await open({ size: 17 })
    const graph = await NodeRenderGraph.CreateDefaultAsync('graph', stage.scene, { rebuildGraphOnEngineResize: false })
    onTestFinished(() => graph.dispose())
    stage.scene.frameGraph = graph.frameGraph
    stage.spawn({ FogVolume: { ...RED, size: [9, 9, 4], density: 0.4 } })
    createWall(stage.scene, 1, [0, 1, 0])
    createWall(stage.scene, -1, [0, 1, 0], { alpha: 0.5 })
    const [far, near] = [throughRed(1.2), throughRed(0.4)]
    expectColor(
      (await settle(stage)).center,
      far.map((part, i) => (part + near[i]) / 2),
      0.015,
    )
  })

  test('glass whose shader cannot read the grid is drawn between two parts of it', async () => {
    const stage = await open({ size: 17 })
    stage.spawn({ FogVolume: { ...RED, size: [9, 9, 4], density: 0.4 } })
    createWall(stage.scene, 0, [0, 1, 0], { alpha: 0.999 }).material.freeze()
    expectColor((await settle(stage)).center, throughRed(0.8), 0.015)
    stage.spawn({ ...CUBES.VolumeSplat(stage.scene, 5000, [0, 1, 0]), Transform: { position: [0, 0, -1] } })
    expectColor((await settle(stage)).center, throughRed(0.2), 0.015)
  })

  test('an opaque medium takes the fog in front of it, and hides the rest', async () => {
    const stage = await open({ size: 17 })
    stage.spawn({ FogVolume: { ...RED, size: [9, 9, 4], density: 0.4 } })
    const { VolumeSplat } = CUBES.VolumeSplat(stage.scene, 5000, [0, 1, 0])
    stage.spawn({ VolumeSplat: { ...VolumeSplat, mode: 'isosurface', isoValue: 100 } })
    expectColor((await stage.shoot()).center, throughRed(0.4 * 1.5), 0.02)
  })

  test.each([0, 1])('neither light nor mist leaks through a thin wall at a slant of %d', async (slant) => {
    const stage = await open({ size: 65 })
    stage.spawn({ FogVolume: { ...EVEN, shape: 'level', range: 30, density: 0.1 } })
    const wall = CreateBox('wall', { width: 60, height: 60, depth: 0.1 }, stage.scene)
    wall.material = createWall(stage.scene, 99, BLACK).material
    const glow = stage.spawn({
      Transform: { position: [0, 0, 0.6] },
      FogVolume: { ...RED, size: [4, 4, 1], density: 9 },
    })
    const lamp = stage.spawn({
      Transform: { position: [0, 0, 3] },
      Light: { type: 'spot', direction: [0, 0, -1], angle: 2, intensity: 100, shadows: true, specular: BLACK },
    })
    for (const eid of [glow, lamp]) stage.meso.node(eid).parent = wall
    wall.position.z = 3
    wall.rotation.y = slant
    const picture = await settle(stage)
    for (let x = 20; x < 45; x++) expectColor(picture.at(x, 32), BLACK)
    wall.isVisible = false
    expect((await settle(stage)).center[0]).toBeGreaterThan(0.5)
  })

  test("a shadow's edge in the mist is within two columns, and follows its caster within twelve frames", async () => {
    const stage = await open({ size: 129 })
    stage.spawn({ FogVolume: { ...EVEN, size: 2, density: 0.2, anisotropy: 0, color: WHITE } })
    stage.spawn({
      Transform: { position: [0, 30, 0] },
      Light: { type: 'spot', angle: 0.3, range: 40, shadows: true, shadowMapSize: 2048, intensity: 40 },
    })
    const lit = (await settle(stage)).at(60, 64)
    expect(lit[0]).toBeGreaterThan(0.5)
    const roof = CreateBox('roof', { width: 4, height: 0.01, depth: 4 }, stage.scene)
    roof.position.set(2, 2.5, 0)
    await settle(stage)
    for (let frame = 0; frame < 20; frame++) stage.frame()
    const picture = stage.render()
    expectColor(picture.at(60, 64), lit, 0.02)
    expectColor(picture.at(68, 64), BLACK)
    roof.position.x = -2
    for (let frame = 0; frame < 11; frame++) stage.frame()
    expectColor(stage.render().at(60, 64), BLACK, 0.1 * lit[0])
  })

  test('each of twelve volumes is lit by the lamp within it', async () => {
    const stage = await open({ width: 240, height: 20 })
    stage.camera.fov = 0.02
    stage.look([0, 0, -50])
    for (let i = 0; i < 12; i++)
      stage.spawn({
        Transform: { position: [i - 5.5, 0, 0] },
        FogVolume: { ...EVEN, shape: 'sphere', size: 0.8, density: 2 },
        Light: { type: 'point', range: 0.45, intensity: 4 },
      })
    const picture = await settle(stage)
    const levels = Array.from({ length: 12 }, (_, i) => picture.at(20 * i + 10, 10)[0])
    expect(Math.min(...levels)).toBeGreaterThan(Math.max(0.8 * Math.max(...levels), 0.1))
  })

  test('its froxels keep to the budget, and are counted', async () => {
    const stage = await open({ size: 128 })
    const eid = stage.spawn({ FogVolume: { ...RED, shape: 'level', range: 2 } })
    stage.meso.budget.samplesPerFrame = 30_000
    expectColor((await stage.shoot()).center, [1 - Math.exp(-0.5 * (2 - stage.camera.minZ)), 0, 0])
    expect(await stage.meso.countSamples()).toSatisfy((count) => count > 24_000 && count < 33_000)
    expect(stage.meso.stats.entities.get(eid).resolution).toBeLessThan(0.25)
  })
})
