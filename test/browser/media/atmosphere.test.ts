import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'
import { ParticleSystem } from '@babylonjs/core/Particles/particleSystem.js'
import { Scene } from '@babylonjs/core/scene.js'
import { removeEntity } from 'bitecs'
import { densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { BLACK, CUBES, createWall, uniform, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'

const MIST = { noise: 0, edge: 0 }
const KINDS = {
  ...CUBES,
  FogVolume: (_, density, color) => ({ FogVolume: { ...MIST, density, color, shading: 'none' } }),
}

onEachBackEnd('the atmosphere', (open) => {
  test.each([
    ['Hypertexture', 'VolumeSplat'],
    ['VolumeSplat', 'FogVolume'],
    ['FogVolume', 'Hypertexture'],
  ])('a %s and a %s that overlap give the summed extinction, in either order', async (first, second) => {
    for (const isReversed of [false, true]) {
      const stage = await open({ size: 17 })
      const pair = [
        KINDS[first](stage.scene, 1, [1, 0, 0]),
        { ...KINDS[second](stage.scene, 2, [0, 1, 0]), Transform: { position: [0, 0, 0.5] } },
      ]
      for (const parts of isReversed ? pair.toReversed() : pair) stage.spawn(parts)
      // Along the ray: red alone, both, then green alone, for half a unit each.
      const both = Math.exp(-0.5) * (1 - Math.exp(-1.5))
      expectColor(
        (await stage.shoot()).center,
        [1 - Math.exp(-0.5) + both / 3, (2 * both) / 3 + Math.exp(-2) * (1 - Math.exp(-1)), 0],
        0.02,
      )
    }
  })

  test.each([
    ['linear', (5 - 2.5) / 4],
    ['exp', Math.exp(-0.75)],
    ['exp2', Math.exp(-(0.75 ** 2))],
  ])('bright %s fog acts alike on both kinds of material, on terrain and on media', async (mode, kept) => {
    const [surface, color] = [grey(0.1), [0.9, 0.7, 0.5]]
    const glowing = { colormap: [{ position: 0, color: surface }], emission: 1 }
    const things = {
      StandardMaterial: (scene) => createWall(scene, -0.5, surface) && {},
      PBRMaterial(scene) {
        const emissiveColor = new Color3(...surface).toLinearSpace()
        createWall(scene, -0.5).material = Object.assign(new PBRMaterial('own', scene), { emissiveColor })
        return {}
      },
      terrain: () => ({
        IsoTerrain: { density: densities.plane({ normal: [0, 0, -1], offset: 0.5 }), viewDistance: 4 },
        ProceduralMaterial: glowing,
      }),
      volume: (scene) => CUBES.VolumeSplat(scene, 5000, surface),
      hypertexture: (scene) => CUBES.Hypertexture(scene, 5000, surface),
    }
    for (const partsFor of Object.values(things)) {
      const stage = await open({ size: 17 })
      stage.spawn({ ...partsFor(stage.scene), Fog: { mode, color, density: 0.3, start: 1, end: 5 } })
      expectColor(
        (await stage.shoot()).center,
        color.map((part) => kept * 0.1 + (1 - kept) * part),
      )
    }
  })

  test("the game's own fog is as it was once a Fog is gone", async () => {
    const stage = await open({ size: 17 })
    createWall(stage.scene, 0).material = new PBRMaterial('own', stage.scene)
    Object.assign(stage.scene, { fogMode: Scene.FOGMODE_EXP, fogDensity: 0.2, fogColor: Color3.White() })
    const own = await stage.shoot()
    const eid = stage.spawn({ Fog: {} })
    await stage.shoot()
    removeEntity(stage.world, eid)
    expect((await stage.shoot()).difference(own).max).toBe(0)
  })

  test('height fog follows its integral on a mesh and on a medium alike', async () => {
    const stage = await open({ size: 17 })
    stage.spawn({ Fog: { color: BLACK, density: 0.5, height: 0, heightFalloff: 1 } })
    stage.look([0, 2, -2], [0, 0, -0.5])
    const kept = Math.exp((-0.5 * 2.5 * (1 - Math.exp(-2))) / 2)
    const wall = createWall(stage.scene, -0.5)
    expectColor((await stage.shoot()).center, grey(kept))
    wall.dispose()
    stage.spawn(CUBES.VolumeSplat(stage.scene, 5000, WHITE))
    expectColor((await stage.shoot()).center, grey(kept))
  })

  test.each([0, 0.5])('mist of anisotropy %d scatters a light by the closed form', async (anisotropy) => {
    const stage = await open({ size: 17 })
    stage.spawn({ FogVolume: { ...MIST, density: 0.8, anisotropy } })
    stage.spawn({ Light: { type: 'directional', direction: [0, -0.6, -0.8], intensity: 2 } })
    const phase = (1 - anisotropy ** 2) / (4 * Math.PI * (1 + anisotropy ** 2 - 2 * anisotropy * 0.8) ** 1.5)
    expectColor((await stage.shoot()).center, grey(2 * Math.PI * phase * (1 - Math.exp(-0.8))))
  })

  test("a shadow map cuts a light's beam in mist", async () => {
    const stage = await open({ size: 33 })
    stage.spawn({ FogVolume: { ...MIST, size: 2 } })
    stage.spawn({
      Light: { type: 'spot', shadows: true, shadowMapSize: 128, intensity: 4, angle: 2 },
      Transform: { position: [0, 4, 0] },
    })
    CreateBox('roof', { width: 4, height: 0.1, depth: 4 }, stage.scene).position.set(2, 2.5, 0)
    await stage.shoot()
    const picture = await stage.shoot()
    expect(picture.at(10, 16)[0]).toBeGreaterThan(0.1)
    expectColor(picture.at(22, 16), BLACK)
  })

  test('lights that vie for the last place do not flicker, on a mesh or a medium', async () => {
    for (const count of [5, 9]) {
      const stage = await open({ size: 17 })
      if (count === 5) CreatePlane('own', { size: 1 }, stage.scene)
      else stage.spawn({ Hypertexture: { layers: [], transfer: uniform(1e5, WHITE), softness: 0.01 } })
      const lamp = (color, intensity) =>
        stage.spawn({
          Light: { type: 'point', color, intensity, specular: BLACK },
          Transform: { position: [0, 0, -2] },
        })
      for (let i = 2; i < count; i++) lamp([0, 1, 0], 3)
      const [red] = [lamp([1, 0, 0], 0.4), lamp([0, 0, 1], 0.4)]
      await stage.shoot()
      const steady = (await stage.shoot()).center
      for (const intensity of [0.405, 0.395, 0.405]) {
        stage.Light.intensity[red] = intensity
        expectColor((await stage.shoot()).center, steady)
      }
    }
  })

  test('a particle is dimmed by as much of a medium as is before it', async () => {
    const stage = await open({ size: 17 })
    stage.spawn(CUBES.VolumeSplat(stage.scene, 2))
    const system = Object.assign(new ParticleSystem('spark', 1, stage.scene), {
      particleTexture: RawTexture.CreateRGBATexture(new Uint8Array(4).fill(255), 1, 1, stage.scene),
      blendMode: ParticleSystem.BLENDMODE_STANDARD,
      emitter: Vector3.Zero(),
      manualEmitCount: 1,
      updateFunction(particles) {
        for (const particle of particles) particle.position.copyFrom(system.emitter)
      },
    })
    system.start()
    await stage.shoot()
    for (const [z, crossed] of [
      [-1, 0],
      [0, 0.5],
      [1, 1],
    ]) {
      system.emitter.z = z
      expectColor((await stage.shoot()).center, grey(Math.exp(-2 * crossed)), 0.02)
    }
  })

  test('with more lights than its material takes, a mesh gets the strongest', async () => {
    const stage = await open({ size: 17 })
    CreatePlane('own', { size: 1 }, stage.scene)
    stage.scene.defaultMaterial.specularColor.setAll(0)
    for (const z of [-40, -40, -40, -40, -40, -5])
      stage.spawn({ Light: { type: 'point', range: 10 }, Transform: { position: [0, 0, z] } })
    await stage.shoot()
    expectColor((await stage.shoot()).center, grey(0.5))
  })
})
