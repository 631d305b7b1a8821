import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'
import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { expect, test } from 'vitest'
import { ellipsoidAt } from '../../../src/core/hypertexture/body.ts'
import { compileHypertexture, hypertextureFields } from '../../../src/core/hypertexture/model.ts'
import { record } from '../../../src/core/schema.ts'
import { compileTransfer } from '../../../src/core/transfer.ts'
import { BLACK, createSkinnedBall, createWall, uniform, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { marchOnCpu } from '../../support/referenceMarch.ts'

const HAZE = [
  { value: 0, color: [1, 0.3, 0], extinction: 0 },
  { value: 1, color: [0.2, 0.6, 1], extinction: 9 },
]
const PLAIN = { body: 'sphere', softness: 0.15, transfer: HAZE, shading: 'none', hollowTint: WHITE }
const LAYER = { amplitude: 0.18, frequency: 3, r: 0.7 }
const SOLID = { body: 'sphere', layers: [], transfer: uniform(1e5, WHITE), softness: 0.01 }

const CASES = {
  'two summed layers': {
    layers: [
      LAYER,
      {
        amplitude: 0.06,
        frequency: 6,
        shape: [
          [0.7, 0],
          [0.3, 1],
        ],
      },
    ],
  },
  'blended layers': {
    layers: [
      { ...LAYER, combine: 'blend' },
      { amplitude: 0.15, frequency: 5 },
    ],
  },
  'a table of noise × density': { layers: [{ ...LAYER, shape: { width: 2, height: 2, data: [0, 1, 0.6, 0] } }] },
  'constant vectors, perturbed': { layers: [LAYER], vectors: 'constant', perturbation: 0.3, perturbationFrequency: 1 },
  'radial vectors': { layers: [LAYER], vectors: { type: 'radial', center: [0.1, 0, 0] } },
  'a swirl': { layers: [LAYER], vectors: 'swirl' },
  'a grid of vectors': { layers: [LAYER], vectors: { type: 'grid', dims: [2, 1, 1], data: [0, 0.4, 0, 0.3, 0, 0.2] } },
  'noise that moves': { layers: [LAYER], speed: 0.8, drift: [0.2, 0, 0] },
  'a morph': {
    layers: [LAYER],
    morph: 0.4,
    morphTarget: { layers: [{ frequency: 5 }], transfer: HAZE, shading: 'none', hollowTint: WHITE },
  },
}

onEachBackEnd('a hypertexture', (open) => {
  test.each(Object.entries(CASES))('with %s matches the equations on the CPU', async (_, look) => {
    const stage = await open({ size: 20, autoUpdate: false })
    stage.look([0.5, 0.4, -1.4])
    stage.spawn({ Hypertexture: { ...PLAIN, ...look }, SamplingRate: { step: 0.01 } })
    await stage.meso.whenReady()
    stage.meso.update(1)
    const densityAt = compileHypertexture(
      record(hypertextureFields).parse({ ...PLAIN, ...look }, ''),
      ellipsoidAt([0.5, 0.5, 0.5]),
    )
    const [matterOf, picture] = [compileTransfer(HAZE), stage.render()]
    const expected = marchOnCpu(stage, picture, (point) => matterOf(densityAt(point, 1)), { radius: 0.7, step: 0.015 })
    expect(expected.coverage()).toBeGreaterThan(0.15)
    expect(picture.difference(expected).rms).toBeLessThan(2)
  })

  test('dims by Beer–Lambert through both sides of a torus', async () => {
    const stage = await open({ size: 17 })
    stage.scene.clearColor.set(1, 1, 1, 1)
    const source = CreateTorus('torus', { diameter: 0.75, thickness: 0.25, tessellation: 64 }, stage.scene)
    stage.spawn({ Model: { source }, Hypertexture: { layers: [], transfer: uniform(2), shading: 'none' } })
    expectColor((await stage.shoot()).center, grey(Math.exp(-2 * 0.5)))
  })

  test('follows Phong, with a highlight, under four lights of all types', async () => {
    const stage = await open({ size: 17 })
    stage.spawn({ Hypertexture: { ...SOLID, specular: 0.2, specularPower: 4 } })
    const shines = [
      { type: 'ambient' },
      { type: 'directional', direction: [0.6, 0, 0.8] },
      { type: 'point' },
      { type: 'spot', direction: [0, 0, 1] },
    ]
    for (const light of shines)
      stage.spawn({ Light: { ...light, intensity: 0.2, range: 4 }, Transform: { position: [0, 0, -2.5] } })
    const diffuse = 0.2 * (1 + 0.8 + 0.5 + 0.5)
    const specular = 0.2 * 0.2 * (((1 + 0.8) / 2) ** 2 + 0.5 + 0.5)
    expectColor((await stage.shoot()).center, grey(diffuse + specular))
  })

  test('when opaque writes depth, and casts and receives shadows', async () => {
    const stage = await open({ size: 33 })
    stage.spawn({ Hypertexture: { ...SOLID, specular: 0 } })
    const wall = Object.assign(CreatePlane('wall', { size: 9 }, stage.scene), { receiveShadows: true })
    wall.position.z = 1
    stage.scene.defaultMaterial.specularColor.setAll(0)
    createWall(stage.scene, 0.8, [1, 0, 0], { alpha: 0.9, size: 0.3 })
    stage.spawn({
      Light: { type: 'directional', direction: [0.8, 0, 0.6], shadows: true, range: 5, shadowMapSize: 256 },
    })
    await stage.shoot()
    const picture = await stage.shoot()
    expectColor(picture.center, grey(0.6), 0.02)
    expectColor(picture.at(29, 16), BLACK)
    expectColor(picture.at(3, 16), grey(0.6))
    CreateBox('blocker', { size: 0.5 }, stage.scene).position.set(-1.6, 0, -1.7)
    await stage.shoot()
    expectColor((await stage.shoot()).center, BLACK)
  })

  test('keeps its detail on a skin that moves', async () => {
    const stage = await open({ size: 32 })
    const { mesh, bone } = createSkinnedBall(stage.scene)
    stage.spawn({
      Model: { source: mesh },
      Hypertexture: { ...SOLID, body: 'model', layers: [{ amplitude: 0.08, frequency: 4 }], shading: 'none' },
    })
    stage.look([0, 0, -1.8])
    const before = await stage.shoot()
    bone.position = new Vector3(0.7, 0, 0)
    stage.look([0.7, 0, -1.8], [0.7, 0, 0])
    expect(before.coverage()).toBeGreaterThan(0.2)
    expect(stage.render().difference(before).mean).toBeLessThan(1)
  })

  test("of the game's own splats moves with them in the next frame", async () => {
    const stage = await open({ size: 17 })
    const eid = stage.spawn({
      Hypertexture: { ...SOLID, body: { type: 'splats', splats: [0, 0, 0, 0.3] }, shading: 'none' },
    })
    expectColor((await stage.shoot()).center, WHITE)
    stage.Hypertexture.body[eid] = { type: 'splats', splats: [0.9, 0, 0, 0.3] }
    const picture = stage.render()
    expect([picture.center, picture.at(14, 8)]).toEqual([BLACK, WHITE])
  })

  test('of an empty mesh, or with no frequency, gets a clear error', async () => {
    const stage = await open({ size: 8 })
    expect(() => stage.spawn({ Hypertexture: { layers: [{ frequency: 0 }] } })).toThrow(
      'layers[0].frequency must be above 0',
    )
    stage.spawn({ Model: { source: new Mesh('empty', stage.scene) }, Hypertexture: {} })
    await expect(stage.meso.whenReady()).rejects.toThrow(/no triangle/)
  })
})
