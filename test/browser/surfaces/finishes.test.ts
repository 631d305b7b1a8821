import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js'
import { densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { compileMaterial } from '../../../src/core/material/evaluate.ts'
import { materialField } from '../../../src/core/material/fields.ts'
import { BLACK, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { openSquare, SOFT, SPECTRUM } from '../../support/square.ts'

const SIZE = { width: 48, height: 48 }
const SUN = { type: 'directional', direction: [0.48, 0.36, 0.8], specular: BLACK }
const flat = (color) => ({ colormap: [{ position: 0, color }] })
const texel = (color) => Picture.from({ width: 1, height: 1 }, () => color)
const pointAt = (x, y) => [(x + 0.5) / 48 - 0.5, 0.5 - (y + 0.5) / 48, 0]
const samplerOf = (look, time) => compileMaterial(materialField.parse(look, ''), time)
/** Lambert's law under `SUN`, for the square where it rises towards the eye by these slopes. */
const lambert = (byX, byY) => (0.48 * byX + 0.36 * byY + 0.8) / Math.hypot(byX, byY, 1)

onEachBackEnd('a finish', (open) => {
  test('with bump is lit by the slope of its noise', async () => {
    const { spawn, square, shoot } = await openSquare(open, SUN)
    const look = { ...SOFT, ...flat(WHITE), bump: 0.3 }
    spawn({ Model: { source: square }, ProceduralMaterial: look })
    const sampleAt = samplerOf(look)
    const slope = (x, y, dx, dy) =>
      (0.3 * 48 * (sampleAt(pointAt(x + dx, y + dy)).height - sampleAt(pointAt(x - dx, y - dy)).height)) / 0.02
    const expected = Picture.from(SIZE, (x, y) => grey(lambert(slope(x, y, 0.01, 0), slope(x, y, 0, -0.01))))
    expect(expected.difference(Picture.from(SIZE, () => grey(0.8))).mean).toBeGreaterThan(10)
    expect((await shoot()).difference(expected).max).toBeLessThanOrEqual(3)
  })

  test.each([StandardMaterial, PBRMaterial].map((Kind) => [Kind.name, Kind]))(
    'glows in the dark as its colormap says, on a %s',
    async (_, Kind) => {
      const { spawn, square, shoot, scene } = await openSquare(open, { intensity: 0 })
      square.material = new Kind('own', scene)
      const colormap = [0, 1].map((position) => ({ position, color: WHITE, emission: position }))
      spawn({ Model: { source: square }, ProceduralMaterial: { noiseAmplitude: 0, colormap } })
      const gamma = Kind === PBRMaterial ? 2.2 : 1
      const picture = await shoot()
      for (const x of [30, 42]) expectColor(picture.at(x, 24), grey(pointAt(x, 24)[0] ** (1 / gamma)))
    },
  )

  test('is rough or metal where its colormap says, like a plain PBRMaterial', async () => {
    const { spawn, square, shoot, scene } = await openSquare(open, { type: 'directional', direction: [0.3, 0, 1] })
    const color = [0.8, 0.5, 0.2]
    const finishes = [
      { roughness: 0.9, metallic: 0 },
      { roughness: 0.5, metallic: 1 },
    ]
    const expected = []
    for (const finish of finishes) {
      square.material = Object.assign(new PBRMaterial('own', scene), finish)
      square.material.albedoColor.set(...color.map((part) => part ** 2.2))
      expected.push(await shoot())
    }
    const colormap = [0.2, 0.25].map((position, i) => ({ position, color, ...finishes[i] }))
    spawn({ Model: { source: square }, ProceduralMaterial: { noiseAmplitude: 0, colormap } })
    const picture = await shoot()
    expectColor(picture.at(28, 24), expected[0].at(28, 24))
    expectColor(picture.at(42, 24), expected[1].at(42, 24))
  })

  test.each([StandardMaterial, PBRMaterial].map((Kind) => [Kind.name, Kind]))(
    "keeps a %s's own normal map and reflection",
    async (_, Kind) => {
      const { spawn, square, shoot, scene } = await openSquare(open, { ...SUN, intensity: 0.5 })
      square.material = Object.assign(new Kind('own', scene), { metallic: 0, roughness: 0.1 })
      const textureOf = (color) => RawTexture.CreateRGBATexture(new Uint8Array(texel(color).data), 1, 1, scene, false)
      const plain = await shoot()
      square.material.bumpTexture = textureOf([0.8, 0.5, 0.9])
      const bumped = await shoot()
      square.material.reflectionTexture = Object.assign(textureOf([0, 1, 0]), {
        coordinatesMode: Texture.SPHERICAL_MODE,
        sphericalPolynomial: null,
      })
      const own = await shoot()
      expect(Math.min(bumped.difference(plain).max, own.difference(bumped).max)).toBeGreaterThan(4)
      spawn({ Model: { source: square }, ProceduralMaterial: { ...flat(WHITE), roughness: 0.1 } })
      expect((await shoot()).difference(own).max).toBeLessThanOrEqual(1)
    },
  )

  test('that is fitted matches the CPU as a solid that moves', async () => {
    const { spawn, square, render, meso } = await openSquare(open)
    square.bakeTransformIntoVertices(Matrix.Translation(0, 0, 0.3))
    const look = { pattern: 'fitted', spectrum: SPECTRUM, mapping: 'solid', speed: 0.5 }
    spawn({ Model: { source: square }, ProceduralMaterial: look })
    await meso.whenReady()
    const before = render()
    meso.update(1)
    const sampleAt = samplerOf(look, 0.5)
    const expected = Picture.from(SIZE, (x, y) => sampleAt(pointAt(x, y).with(2, 0.3)).finish)
    expect(render().difference(expected).max).toBeLessThanOrEqual(2)
    expect(render().difference(before).mean).toBeGreaterThan(3)
  })

  test('that is fitted looks the same on level terrain as on a mesh', async () => {
    const pictures = []
    for (const isTerrain of [false, true]) {
      const stage = await open({ size: 32 })
      const source =
        CreateGround('ground', { width: 8, height: 8 }, stage.scene).setEnabled(!isTerrain) ?? stage.scene.meshes[0]
      source.material = new PBRMaterial('own', stage.scene)
      stage.spawn({
        ...(isTerrain
          ? { IsoTerrain: { density: densities.plane({ offset: 1e-3 }), viewDistance: 4 } }
          : { Model: { source } }),
        ProceduralMaterial: { pattern: 'fitted', spectrum: SPECTRUM, roughness: 1 },
        Light: {},
      })
      stage.look([0, 1, -0.1])
      pictures.push(await stage.shoot())
    }
    expect(pictures[0].difference(Picture.from(pictures[0], () => pictures[0].mean)).mean).toBeGreaterThan(10)
    expect(pictures[1].difference(pictures[0]).mean).toBeLessThan(2)
  })

  test('from a triplanar normal map has red to the right and green up', async () => {
    const { spawn, square, shoot } = await openSquare(open, SUN)
    const normal = [-0.36, 0.48, 0.8]
    spawn({
      Model: { source: square },
      TriplanarMaps: { wall: { normal: texel(normal.map((part) => (part + 1) / 2)) } },
    })
    expectColor((await shoot()).center, grey(lambert(0.36 / 0.8, -0.48 / 0.8)))
  })

  test('from triplanar maps has a ceiling of its own', async () => {
    const { spawn, square, shoot, look, scene } = await openSquare(open)
    square.dispose()
    const source = Object.assign(CreateBox('box', {}, scene), { material: scene.defaultMaterial })
    spawn({ Model: { source }, TriplanarMaps: { wall: { color: [1, 0, 0] }, ceiling: { color: [0, 1, 0] } } })
    for (const [from, color] of [
      [
        [0, -3, -0.1],
        [0, 1, 0],
      ],
      [
        [0, 3, -0.1],
        [1, 0, 0],
      ],
      [
        [3, 0, 0],
        [1, 0, 0],
      ],
    ]) {
      look(from)
      expectColor((await shoot()).center, color)
    }
  })
})
