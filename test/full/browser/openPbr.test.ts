import { GlowLayer } from '@babylonjs/core/Layers/glowLayer.js'
import { OpenPBRMaterial } from '@babylonjs/core/Materials/PBR/openpbrMaterial.js'
import { RawCubeTexture } from '@babylonjs/core/Materials/Textures/rawCubeTexture.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { Tools } from '@babylonjs/core/Misc/tools.js'
import { removeComponent } from 'bitecs'
import { densities } from 'mesoscape'
import { beforeEach, expect, test, vi } from 'vitest'
import { glowOf } from '../../support/glow.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'

const CLAY = [0.8, 0.55, 0.3]
const SUN = { Light: { type: 'directional', direction: [0.4, -0.5, 0.8], intensity: 2 } }
const linear = (color) => Color3.FromArray(color).toLinearSpace()

// The material waits for a noise texture from Babylon's CDN.
beforeEach(() => {
  const pixel = Object.assign(document.createElement('canvas'), { width: 1, height: 1 }).toDataURL()
  const spy = vi.spyOn(Tools, 'GetAssetUrl').mockReturnValue(pixel)
  return () => spy.mockRestore()
})

/** A ball that fills the view. */
function createBall(stage, settings = {}) {
  const ball = CreateSphere('ball', { segments: 24 }, stage.scene)
  ball.material = Object.assign(new OpenPBRMaterial('own', stage.scene), settings)
  stage.camera.fov = 0.22
  return ball
}

onEachBackEnd('an OpenPBRMaterial', (open) => {
  test('with a procedural material looks as it would with that base, under its own coat and textures', async () => {
    const stage = await open({ size: 24 })
    stage.spawn(SUN)
    const coatColorTexture = RawTexture.CreateRGBATexture(Uint8Array.of(90, 255, 255, 255), 1, 1, stage.scene)
    const ball = createBall(stage, { coatWeight: 1, coatRoughness: 0.2, coatColorTexture, baseWeight: 0.7 })
    const own = ball.material
    const finish = { specularRoughness: 0.5, baseMetalness: 0.4, emissionLuminance: 0.1 }
    Object.assign(own, finish, { baseColor: linear(CLAY), emissionColor: linear(CLAY) })
    const expected = await stage.shoot()
    Object.assign(own, {
      specularRoughness: 1,
      baseMetalness: 1,
      baseColor: Color3.Blue(),
      emissionColor: Color3.Black(),
    })
    const colormap = [{ position: 0, color: CLAY }]
    const ProceduralMaterial = { colormap, roughness: 0.5, metallic: 0.4, emission: 0.1 }
    const eid = stage.spawn({ Model: { source: ball }, ProceduralMaterial })
    expect((await stage.shoot()).difference(expected).max).toBeLessThanOrEqual(3)
    expect(expected.mean[1]).toBeGreaterThan(0.2)
    expect([ball.material.getClassName(), ball.material.coatColorTexture]).toEqual([
      'OpenPBRMaterial',
      coatColorTexture,
    ])
    removeComponent(stage.world, eid, stage.ProceduralMaterial)
    await stage.shoot()
    expect([ball.material, coatColorTexture.isReady()]).toEqual([own, true])
  })

  test("gives a GlowLayer its procedural material's emission", async () => {
    const stage = await open({ size: 16 })
    stage.spawn(SUN)
    const layer = new GlowLayer('glow', stage.scene, { mainTextureFixedSize: 16 })
    const ProceduralMaterial = { colormap: [{ position: 0, color: CLAY }], emission: 0.5 }
    stage.spawn({ Model: { source: createBall(stage) }, ProceduralMaterial })
    expectColor((await glowOf(stage, layer)).center, linear(CLAY).scale(0.5).asArray())
  })

  test('as a scattered model, shrinks away at the end of its view distance', async () => {
    const stage = await open({ size: 24 })
    const model = createBall(stage, { emissionColor: Color3.Red(), emissionLuminance: 1 })
    model.setEnabled(false)
    const IsoTerrain = { density: densities.plane({ offset: -8 }), viewDistance: 16 }
    const eid = stage.spawn({ IsoTerrain, Scatter: { model, spacing: 0.5, size: [1, 1], viewDistance: 16 } })
    stage.look([0, 0, 0], [0, -8, 0.01])
    const redShare = async () => (await stage.shoot()).coverage(([red]) => red > 0.3)
    expect(await redShare()).toBeGreaterThan(0.8)
    stage.Scatter.viewDistance[eid] = 8.1
    expect(await redShare()).toBeLessThan(0.1)
  })

  test('takes triplanar maps', async () => {
    const stage = await open({ size: 24 })
    stage.spawn(SUN)
    const ball = createBall(stage, { baseColor: linear(CLAY), specularWeight: 0 })
    const expected = await stage.shoot()
    ball.material.baseColor = Color3.Blue()
    const albedo = { width: 1, height: 1, data: Uint8Array.of(...CLAY.map((part) => 255 * part), 255) }
    stage.spawn({ Model: { source: ball }, TriplanarMaps: { wall: { albedo } } })
    expect((await stage.shoot()).difference(expected).max).toBeLessThanOrEqual(3)
  })

  test('mixes with a Fog as a StandardMaterial does', async () => {
    const stage = await open({ size: 16 })
    createBall(stage, { emissionColor: linear(CLAY) })
    stage.spawn({ Fog: { mode: 'exp', density: 0.3, color: [0, 0.2, 1] } })
    const clear = Math.exp(-0.3 * 2.5)
    const expected = CLAY.map((part, i) => clear * part + (1 - clear) * [0, 0.2, 1][i])
    expectColor((await stage.shoot()).center, expected)
  })

  test("is lit by lamps as by Babylon's lights, and by more of them than it has room for", async () => {
    const pictureOf = async (manyLights, count) => {
      const stage = await open({ size: 24, manyLights })
      createBall(stage, { baseColor: linear(CLAY), coatWeight: 0.5 })
      const Light = { type: 'point', intensity: 4 / count, range: 9, falloff: 'inverseSquare' }
      for (let i = 0; i < count; i++) stage.spawn({ Transform: { position: [1, 1, -1.5] }, Light })
      const picture = await stage.shoot()
      await stage.dispose()
      return picture
    }
    const expected = await pictureOf(false, 1)
    expect(expected.mean[0]).toBeGreaterThan(0.2)
    expect((await pictureOf(true, 12)).difference(expected).rms).toBeLessThan(1)
  })

  test('is black in a sealed cave, by day and with a shadowed torch beyond its wall, and takes bounced light there', async () => {
    const stage = await open({ size: 16 })
    stage.scene.environmentTexture = new RawCubeTexture(stage.scene, Array(6).fill(new Uint8Array(64).fill(255)), 4)
    const rooms = [densities.box({ size: [8, 4, 8] }), densities.box({ center: [0, 0, -7], size: [8, 4, 4] })]
    const density = densities.subtraction([densities.plane({ offset: 6 }), ...rooms])
    stage.spawn({ IsoTerrain: { density, viewDistance: 12 }, CaveLight: {} })
    stage.spawn(SUN)
    stage.spawn({ Light: {} })
    const torch = { type: 'point', intensity: 5, range: 20 }
    stage.spawn({ Transform: { position: [0, 0, -7] }, Light: { ...torch, shadows: true, shadowMapSize: 64 } })
    createBall(stage)
    await stage.shoot()
    stage.meso.update(1)
    expect((await stage.shoot()).coverage()).toBe(0)
    // It is behind the ball.
    stage.spawn({ Transform: { position: [0, 0, 2] }, Light: torch })
    expect((await stage.shoot()).center[0]).toBeGreaterThan(0.1)
  })
})
