import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'
import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { hypertextures } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { BLACK, chordThroughBox, uniform, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { openSquare, SOFT } from '../../support/square.ts'

const SOLID = { layers: [], transfer: uniform(1e5, WHITE), softness: 0.01, shading: 'none' }
const SIDES = [1, 0.4, 0.7]

/** The length of a ray within the ellipsoid that fills a box about the origin. */
function chordThroughEllipsoid({ origin, direction }, sides) {
  const [from, heading] = [origin, direction].map((vector) => vector.divide(new Vector3(...sides).scale(0.5)))
  const [a, b, c] = [heading.lengthSquared(), from.dot(heading), from.lengthSquared() - 1]
  return (2 * Math.sqrt(Math.max(b * b - a * c, 0))) / a
}

onEachBackEnd("a hypertexture's body", (open) => {
  test.each([
    [{ type: 'box', size: SIDES }, chordThroughBox],
    [{ type: 'ellipsoid', radii: SIDES.map((side) => side / 2) }, chordThroughEllipsoid],
  ])('of $type dims by its chords, from near, far and aside', async (body, chordOf) => {
    const stage = await open({ size: 32 })
    stage.scene.clearColor.set(1, 1, 1, 1)
    stage.spawn({ Hypertexture: { ...SOLID, body, transfer: uniform(2) } })
    for (const [from, at] of [
      [
        [1, 0.8, -1.2],
        [0, 0, 0],
      ],
      [
        [0.6, 0.1, -0.5],
        [0.3, 0, 0],
      ],
      [
        [0, 1, -3],
        [0.8, 0.5, 0],
      ],
    ]) {
      stage.look(from, at)
      const picture = await stage.shoot()
      const expected = Picture.from(picture, (x, y) => grey(Math.exp(-2 * chordOf(stage.rayAt(x, y), SIDES))))
      expect(picture.difference(expected).rms, `from ${from}`).toBeLessThan(1.5)
    }
  })

  test.each([0.1, 0.3])('with no inside is a shell %d thick', async (shell) => {
    const stage = await open({ size: 17 })
    stage.spawn({
      Model: { source: CreatePlane('sheet', {}, stage.scene) },
      Hypertexture: { ...SOLID, body: { type: 'model', shell }, transfer: uniform(4, WHITE) },
    })
    expectColor((await stage.shoot()).center, grey(1 - Math.exp(-4 * shell)), 0.02)
  })

  test('of splats that are fitted to a torus has its outline and its hole', async () => {
    const stage = await open({ size: 32 })
    const source = CreateTorus('torus', { diameter: 0.75, thickness: 0.25 }, stage.scene)
    source.material = Object.assign(stage.scene.defaultMaterial, { emissiveColor: Color3.White() })
    stage.look([0, 1.6, -0.1])
    const mesh = await stage.shoot()
    stage.spawn({ Model: { source }, Hypertexture: { ...SOLID, body: 'splats' } })
    const picture = await stage.shoot()
    expect(picture.center).toEqual(BLACK)
    expect(picture.difference(mesh).outliers).toBeLessThan(0.06 * mesh.coverage())
  })

  test("takes its colour from the model's texture", async () => {
    const stage = await open({ size: 32 })
    const source = Object.assign(CreateBox('box', {}, stage.scene), {
      material: new StandardMaterial('own', stage.scene),
    })
    const { data } = Picture.from({ width: 16, height: 16 }, (x, y) => [Number(x < 8), Number(y < 8), 0.5])
    source.material.diffuseTexture = RawTexture.CreateRGBATexture(new Uint8Array(data), 16, 16, stage.scene, false)
    const light = stage.spawn({ Light: {} })
    stage.look([0, 0, -1.8])
    const mesh = await stage.shoot()
    // The mesh is black without the light, so any colour that is left is the hypertexture's.
    stage.Light.intensity[light] = 0
    expect((await stage.shoot()).coverage()).toBe(0)
    stage.spawn({ Model: { source }, Hypertexture: { ...SOLID, colorFrom: 'texture' } })
    const picture = await stage.shoot()
    const quarters = [9, 23].flatMap((x) => [9, 23].map((y) => [x, y]))
    expect(new Set(quarters.map((pixel) => mesh.at(...pixel).join())).size).toBe(4)
    for (const pixel of quarters) expectColor(picture.at(...pixel), mesh.at(...pixel), 0.03)
  })

  test("takes its colour from the entity's ProceduralMaterial", async () => {
    const { spawn, square, shoot, scene, add, light } = await openSquare(open)
    square.dispose()
    const source = Object.assign(CreateBox('box', { size: 1.2 }, scene), { material: scene.defaultMaterial })
    const eid = spawn({ Model: { source }, ProceduralMaterial: { ...SOFT, seed: 4 } })
    const mesh = await shoot()
    // The mesh is black without the light, so any colour that is left is the hypertexture's.
    add(light, { Light: { intensity: 0 } })
    expect([mesh.coverage(), (await shoot()).coverage()]).toEqual([1, 0])
    add(eid, { Hypertexture: { ...SOLID, colorFrom: 'material' } })
    expect((await shoot()).difference(mesh).mean).toBeLessThan(1.5)
  })

  test('shades itself from matter as near as selfShadow, and no farther', async () => {
    const stage = await open({ size: 17 })
    const [slab, post] = [CreateBox('slab', { depth: 0.1 }, stage.scene), CreateBox('post', { size: 0.3 }, stage.scene)]
    post.position.set(-0.32, 0, -0.29)
    const eid = stage.spawn({
      Model: { source: Mesh.MergeMeshes([slab, post]) },
      Hypertexture: { ...SOLID, shading: 'phong', specular: 0 },
    })
    stage.spawn({ Light: { type: 'directional', direction: [0.8, 0, 0.6] } })
    for (const [reach, light] of [
      [0, 0.6],
      [0.15, 0.6],
      [0.5, 0],
    ]) {
      stage.Hypertexture.selfShadow[eid] = reach
      expectColor((await stage.shoot()).center, grey(light), 0.02)
    }
  })

  test.each(['model', 'splats'])('of a convex %s casts no shadow on its own lit side', async (body) => {
    const stage = await open({ size: 32 })
    stage.look([0.5, 0.7, -1.3])
    stage.spawn({ Light: { type: 'directional', direction: [0.6, -0.7, 0.6] } })
    const eid = stage.spawn({ Model: {}, Hypertexture: { ...SOLID, body, shading: 'phong' } })
    const plain = await stage.shoot()
    stage.Hypertexture.selfShadow[eid] = 0.2
    expect((await stage.shoot()).difference(plain).max).toBeLessThan(24)
  })

  test('is baked once for all who share it, while frames go on', async () => {
    const stage = await open({ size: 8 })
    const posted = vi.spyOn(Worker.prototype, 'postMessage')
    onTestFinished(() => posted.mockRestore())
    const torus = CreateTorus('torus', {}, stage.scene)
    for (const source of [torus, torus.clone('clone'), torus.createInstance('instance')])
      stage.spawn({ Model: { source }, Hypertexture: SOLID })
    stage.render()
    expect(stage.meso.stats.jobs).toBe(3)
    await stage.shoot()
    expect(posted.mock.calls.map(([{ name }]) => name)).toEqual(['bakeMeshField'])
  })

  test('that is opaque spares the samples of one behind it', async () => {
    const stage = await open({ size: 32 })
    const rock = { ...hypertextures.caveRock, body: 'sphere' }
    stage.spawn({ Hypertexture: rock, Light: {} })
    const [alone, count] = [await stage.shoot(), await stage.meso.countSamples()]
    stage.spawn({ Hypertexture: rock, Transform: { position: [0, 0, 2] } })
    expect((await stage.shoot()).difference(alone).max).toBe(0)
    expect(await stage.meso.countSamples()).toBe(count)
  })
})
