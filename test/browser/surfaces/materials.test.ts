import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { bakeTexture, densities } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { compileMaterial } from '../../../src/core/material/evaluate.ts'
import { materialField } from '../../../src/core/material/fields.ts'
import { createSkinnedBall } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { openSquare, SOFT, SPECTRUM } from '../../support/square.ts'
import { createEngine } from '../../support/stage.ts'
import '@babylonjs/core/Meshes/thinInstanceMesh.js'

const BLOT = {
  width: 16,
  height: 16,
  data: new Uint8Array(1024).map((_, i) =>
    i % 4 < 3 ? 60 * (i % 4) : 255 * Math.max(1 - Math.hypot(((i >> 2) % 16) - 7.5, (i >> 6) - 7.5) / 7, 0) ** 2,
  ),
}
const WAVY = Picture.from({ width: 32, height: 32 }, (x, y) =>
  [x, y, 0].map((part) => 0.5 + 0.3 * Math.sin((Math.PI * part) / 16)),
)

const LOOKS = {
  marble: { ...SOFT, profile: 'sine', patternAmplitude: 0.3, seed: 5 },
  'wood of three components': { ...SOFT, pattern: 'cylinder', components: 3, gamma: 0.5 },
  'shells of 2D noise': { ...SOFT, pattern: 'sphere', dimensions: 2, profile: 'triangle', patternAmplitude: 0.4 },
  cells: { ...SOFT, pattern: 'noise', noise: 'cellular' },
  'a fit with particles': {
    pattern: 'fitted',
    spectrum: SPECTRUM,
    particles: [{ sprites: [BLOT], size: 0.9, spacing: 0.5 }],
  },
  'a warped image': { ...SOFT, pattern: 'image', image: WAVY, noiseAmplitude: 0.2 },
}

onEachBackEnd('a procedural material', (open, backEnd) => {
  test.each(Object.entries(LOOKS))('%s matches its bake on the CPU within 2/255', async (_, look) => {
    const { spawn, square, shoot } = await openSquare(open)
    spawn({ Model: { source: square }, ProceduralMaterial: { ...look, mapping: 'uv' } })
    expect((await shoot()).difference(bakeTexture(look, { width: 48, height: 48 })).max).toBeLessThanOrEqual(2)
  })

  test('that moves matches the CPU in the space of its model, on a PBRMaterial too', async () => {
    const { spawn, square, render, meso, scene } = await openSquare(open)
    square.material = Object.assign(new PBRMaterial('own', scene), { unlit: true })
    const look = { ...SOFT, speed: 0.7 }
    spawn({ Model: { source: square }, ProceduralMaterial: look })
    await meso.whenReady()
    meso.update(1)
    const sampleAt = compileMaterial(materialField.parse(look, ''), 0.7)
    const expected = Picture.from(
      { width: 48, height: 48 },
      (x, y) => sampleAt([(x + 0.5) / 48 - 0.5, 0.5 - (y + 0.5) / 48, 0]).finish,
    )
    expect(render().difference(expected).max).toBeLessThanOrEqual(2)
  })

  test('settles to its mean colour from afar', async () => {
    const { spawn, square, shoot } = await openSquare(open)
    spawn({ Model: { source: square }, ProceduralMaterial: { ...SOFT, noiseAmplitude: 3, scale: 700 } })
    const picture = await shoot()
    expect(picture.difference(Picture.from(picture, () => [0.55, 0.45, 0.35])).max).toBeLessThanOrEqual(3)
  })

  test('leaves a shared material alone, and its clone looks the same and is edited apart', async () => {
    const { spawn, square, shoot, ProceduralMaterial } = await openSquare(open)
    const other = square.clone('other')
    const plain = await shoot()
    other.isVisible = false
    const eid = spawn({ Model: { source: square }, ProceduralMaterial: SOFT })
    const coated = await shoot()
    ;[square.isVisible, other.isVisible] = [false, true]
    expect((await shoot()).difference(plain).max).toBe(0)
    other.material = square.material.clone('clone')
    ProceduralMaterial.scale[eid] = 3
    expect((await shoot()).difference(coated).max).toBe(0)
  })

  test('stays on a mesh that is moved and skinned', async () => {
    const stage = await openSquare(open)
    stage.square.dispose()
    const { mesh, bone } = createSkinnedBall(stage.scene)
    const eid = stage.spawn({
      Model: { source: Object.assign(mesh, { material: stage.scene.defaultMaterial, alwaysSelectAsActiveMesh: true }) },
      ProceduralMaterial: SOFT,
    })
    const before = await stage.shoot()
    stage.add(eid, { Transform: { position: [0.3, 0, 0] } })
    bone.position = new Vector3(0, 0.4, 0)
    stage.look([0.3, 0.4, -3], [0.3, 0.4, 0])
    expect((await stage.shoot()).difference(before).mean).toBeLessThan(0.2)
  })

  test('gives instances and thin instances their own seeds, in one shader', async () => {
    const { spawn, square, shoot, scene, Transform } = await openSquare(open)
    const look = { ...SOFT, mapping: 'uv' }
    const expectSeed = async (seed) =>
      expect(
        (await shoot()).difference(bakeTexture({ ...look, seed }, { width: 48, height: 48 })).max,
        `seed ${seed}`,
      ).toBeLessThanOrEqual(2)
    square.isVisible = false
    const ids = [1, 2, 3].map((seed) =>
      spawn({
        Model: { source: Object.assign(square.createInstance('one'), { isVisible: true }) },
        Transform: { position: [0, 0, seed] },
        ProceduralMaterial: { ...look, seed },
      }),
    )
    await expectSeed(1)
    expect(scene.materials.filter(({ name }) => name.includes('procedural'))).toHaveLength(1)
    Transform.position[ids[0]] = [0, 0, 9]
    await expectSeed(2)
    square.isVisible = true
    square.thinInstanceSetBuffer('matrix', Float32Array.from(Matrix.Identity().m))
    square.thinInstanceSetBuffer('proceduralSeed', new Float32Array([7]), 1)
    spawn({ Model: { source: square }, ProceduralMaterial: look })
    await expectSeed(7)
  })

  test('triplanar maps shift by parallax as geometry says, and differ between floor and wall', async () => {
    const { spawn, square, shoot, look, add } = await openSquare(open)
    const level = (value) => Picture.from({ width: 1, height: 1 }, () => grey(value))
    const wall = { albedo: WAVY, height: level(0), size: 1, depth: 0.1 }
    const eid = spawn({
      Model: { source: square },
      TriplanarMaps: { wall, floor: { albedo: level(1), color: [0, 0, 1] } },
    })
    look([-2, 0, -2])
    // At 45° the ray meets the bottom of the relief as far along as that is deep.
    expect((await shoot()).center[0]).toBeCloseTo(
      0.5 + 0.3 * Math.sin(2 * Math.PI * (0.1 + Math.SQRT2 / 96 - 1 / 64)),
      1.8,
    )
    add(eid, {
      Model: {
        source: Object.assign(CreateBox('box', {}, square.getScene()), { material: square.getScene().defaultMaterial }),
      },
    })
    look([0, 3, -0.1])
    expectColor((await shoot()).center, [0, 0, 1])
  })

  test.each(['object', 'world'])('in %s space and its terrain do not jitter 100 km from the origin', async (space) => {
    const engine = await createEngine(backEnd, { useLargeWorldRendering: true })
    onTestFinished(() => engine.dispose())
    const stage = await open({ engine, size: 32 })
    stage.spawn({
      Light: {},
      IsoTerrain: { density: densities.plane({ offset: -0.2 }), viewDistance: 4 },
      ProceduralMaterial: { ...SOFT, noiseAmplitude: 0, scale: 2, space },
    })
    const shootFrom = (x) => stage.look([x + 0.0031, 1, 3], [x + 0.0031, 0, 3.5]) ?? stage.shoot()
    const [near, shifted, far] = [await shootFrom(0), await shootFrom(0.05), await shootFrom(1e5)]
    // The ground fills the view, and its pattern shows a shift of 5 cm.
    expect(near.coverage()).toBe(1)
    expect(near.difference(shifted).max).toBeGreaterThan(10)
    expect(near.difference(far).max).toBeLessThanOrEqual(3)
  })
})
