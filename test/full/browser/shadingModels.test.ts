import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { describe, expect, test } from 'vitest'
import { normalized, scaled } from '../../../src/core/vector.ts'
import { CUBES, uniform } from '../../support/media.ts'
import { grey, onEachBackEnd } from '../../support/onEach.ts'
import { tracePaths } from '../../support/pathTracer.ts'
import { Picture } from '../../support/picture.ts'

const CLAY = [0.8, 0.55, 0.3]
const LIGHTS = {
  'the sun and the sky': [
    { Light: { type: 'directional', direction: [0.6, -0.5, 0.6], intensity: 2 } },
    { Light: { type: 'ambient', intensity: 0.15 } },
  ],
  'a torch and a spot light': [
    { Transform: { position: [-1, 0.6, -1.5] }, Light: { color: [1, 0.7, 0.4], intensity: 2, range: 6 } },
    {
      Transform: { position: [1.5, 0, -1] },
      Light: { type: 'spot', direction: [-1.5, 0.2, 1], angle: 0.7, intensity: 5, falloff: 'inverseSquare' },
    },
  ],
}

onEachBackEnd('shading', (open) => {
  describe('with pbr', () => {
    test.each([
      ['the sun and the sky', { roughness: 0.9, metallic: 0 }, false],
      ['the sun and the sky', { roughness: 0.35, metallic: 0 }, false],
      ['the sun and the sky', { roughness: 0.5, metallic: 1 }, false],
      ['a torch and a spot light', { roughness: 0.5, metallic: 0 }, false],
      ['a torch and a spot light', { roughness: 0.5, metallic: 0.5 }, true],
    ])('matches a PBRMaterial under %s, with %o (as lamps: %s)', async (lights, pbr, manyLights) => {
      const stage = await open({ size: 32, manyLights })
      // The ball fills the view, so that no outline counts.
      stage.camera.fov = 0.22
      LIGHTS[lights].forEach(stage.spawn)
      const ball = CreateSphere('ball', { segments: 48 }, stage.scene)
      ball.material = Object.assign(new PBRMaterial('clay', stage.scene), pbr)
      ball.material.albedoColor = Color3.FromArray(CLAY).toLinearSpace()
      await stage.scene.whenReadyAsync()
      const mesh = await stage.shoot()
      ball.setEnabled(false)
      stage.spawn({ Hypertexture: { body: 'sphere', layers: [], transfer: uniform(4000, CLAY), pbr } })
      expect(mesh.mean[0]).toBeGreaterThan(0.2)
      expect((await stage.shoot()).difference(mesh).rms).toBeLessThan(1)
    })
  })

  describe('with scattering', () => {
    const SUNS = { front: [0.2, 0.3, -1], side: [1, 0.2, 0.1], back: [0.4, 0.3, 1] }
    const BODIES = {
      Hypertexture: [
        'sphere',
        (_, ...matter) => ({ Hypertexture: { body: 'sphere', layers: [], transfer: uniform(...matter) } }),
      ],
      VolumeSplat: ['box', CUBES.VolumeSplat],
    }

    /** The medium's picture and the path tracer's, under a sun or else an ambient light. */
    async function compare(kind, { sun, multiple = 1, ...matter }) {
      const [body, componentsOf] = BODIES[kind]
      const { extinction, albedo, anisotropy } = matter
      const stage = await open({ size: 10 })
      stage.camera.fov = 0.3
      const toSun = normalized(SUNS[sun] ?? [0, 1, 0])
      stage.spawn({ Light: sun ? { type: 'directional', direction: scaled(toSun, -1) } : { type: 'ambient' } })
      const values = componentsOf(stage.scene, extinction, grey(albedo))[kind]
      stage.spawn({ [kind]: { ...values, shading: 'phong', scattering: { anisotropy, multiple } } })
      await stage.shoot()
      for (let frame = 0; frame < 10; frame++) stage.frame()
      const picture = stage.render()
      const scene = { ...matter, body, toSun, [sun ? 'sun' : 'ambient']: 1, orders: multiple ? 1000 : 1 }
      const traced = Picture.from(picture, (x, y) => {
        const { origin, direction } = stage.rayAt(x, y)
        return grey(tracePaths(origin.asArray(), direction.asArray(), scene, 300))
      })
      return { ratio: picture.mean[0] / traced.mean[0], error: picture.difference(traced).rms / 255 }
    }

    describe.each(Object.keys(BODIES))('a %s', (kind) => {
      test.each(Object.keys(SUNS))('scatters once as a path tracer does, lit from the %s', async (sun) => {
        const { ratio, error } = await compare(kind, { sun, extinction: 3, albedo: 0.9, anisotropy: 0.3, multiple: 0 })
        expect(Math.abs(ratio - 1)).toBeLessThan(0.07)
        expect(error).toBeLessThan(0.02)
      })

      test.each([
        ['cloud', 'front', 15, 1, 0.6],
        ['cloud', 'side', 15, 1, 0.6],
        ['cloud', 'back', 15, 1, 0.6],
        ['haze', 'front', 1.5, 1, 0.6],
        ['steam', 'side', 20, 0.9, 0],
        ['smoke', 'side', 8, 0.7, 0.3],
        ['smoke', null, 8, 0.7, 0.3],
      ])(
        'of %s, with the sun at the %s, is near a path tracer with every order',
        async (_, sun, extinction, albedo, anisotropy) => {
          const { ratio, error } = await compare(kind, { sun, extinction, albedo, anisotropy })
          expect(Math.abs(ratio - 1)).toBeLessThan(0.2)
          expect(error).toBeLessThan(0.1)
        },
      )
    })
  })
})
