import { Engine } from '@babylonjs/core/Engines/engine.js'
import '@babylonjs/core/Meshes/thinInstanceMesh.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'
import { removeComponent } from 'bitecs'
import { materials } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { tetrahedronObj, tetrahedronPly, tetrahedronStl, twoSquaresGlb, twoSquaresGltf } from '../support/files.ts'
import { createGame } from '../support/game.ts'
import { uniform } from '../support/media.ts'
import { expectColor, onEachBackEnd } from '../support/onEach.ts'
import { BACK_ENDS, createStage } from '../support/stage.ts'

const RED = { colormap: [{ position: 0, color: [1, 0, 0] }], roughness: 1 }
const isRed = ([red, green]) => red > 0.3 && green < 0.5 * red
const gltfFiles = () => [
  new File([twoSquaresGltf().bin], 'squares.bin'),
  new File([JSON.stringify(twoSquaresGltf().json)], 'squares.gltf'),
]

onEachBackEnd('a model', (open) => {
  test.each([
    ['GLB', () => new File([twoSquaresGlb()], 'no extension'), { ProceduralMaterial: RED }],
    ['glTF with its buffer', gltfFiles, { ProceduralMaterial: RED }],
    [
      'GLB under a Hypertexture',
      () => URL.createObjectURL(new Blob([twoSquaresGlb()])),
      { Hypertexture: { layers: [], transfer: uniform(1000, [1, 0, 0]) } },
    ],
  ])('%s shows every primitive', async (_, source, finish) => {
    const stage = await open({ size: 48 })
    stage.spawn({ Light: {}, Model: { source: source() }, ...finish })
    const picture = await stage.shoot()
    expect([12, 24, 36].map((x) => isRed(picture.at(x, 24)))).toEqual([true, false, true])
  })

  test.each([
    ['OBJ', tetrahedronObj],
    ['STL', tetrahedronStl],
    ['PLY', tetrahedronPly],
  ])('%s is loaded and lit', async (_, text) => {
    const stage = await open({ size: 32 })
    stage.spawn({ Light: {}, Model: { source: new File([text], 'model'), size: 2 }, ProceduralMaterial: RED })
    expect((await stage.shoot()).coverage(isRed)).toBeGreaterThan(0.15)
  })

  test.each([
    ['an empty file', () => new File([], 'a.glb'), 'it is empty'],
    ['a web page', () => new File(['<!DOCTYPE html><html>'], 'a.glb'), 'an HTML page'],
    [
      'a photo',
      () => new File([new Uint8Array([255, 216, 255, 0])], 'a.jpg'),
      'not a whole glTF, GLB, OBJ, STL or PLY',
    ],
    ['a glTF without its buffer', () => gltfFiles()[1], 'it needs "squares.bin"'],
  ])('%s is refused with the cause', async (_, source, cause) => {
    const stage = await open()
    stage.spawn({ Model: { source: source() } })
    await expect(stage.meso.whenReady()).rejects.toThrow(cause)
  })

  test('its levels of detail take its material, and are given back', async () => {
    const stage = await open({ size: 9 })
    const [source, simpler] = ['near', 'far'].map((name) => CreatePlane(name, {}, stage.scene))
    source.addLODLevel(1, simpler)
    const eid = stage.spawn({ Light: {}, Model: { source }, ProceduralMaterial: RED })
    expect(isRed((await stage.shoot()).center)).toBe(true)
    removeComponent(stage.world, eid, stage.ProceduralMaterial)
    await stage.shoot()
    expect(simpler.material).toBeNull()
  })

  test('thin instances count in its size, and are refused as the body of a Hypertexture', async () => {
    const stage = await open({ size: 48 })
    const source = CreatePlane('row', {}, stage.scene)
    for (const x of [2, 5]) source.thinInstanceAdd(Matrix.Translation(x, 0, 0))
    const eid = stage.spawn({ Light: {}, Model: { source, size: 2 }, ProceduralMaterial: RED })
    const redsIn = (picture) => [9, 24, 38].map((x) => isRed(picture.at(x, 24)))
    expect(redsIn(await stage.shoot())).toEqual([true, false, true])
    stage.add(eid, { Hypertexture: {} })
    await expect(stage.shoot()).rejects.toThrow(/body.*"row", which has thin instances/)
    expect(redsIn(stage.render())).toEqual([true, false, true])
  })

  test("Light and Fog act on the game's own meshes", async () => {
    const stage = await open({ size: 17 })

    CreatePlane('own', { size: 9 }, stage.scene)
    stage.scene.defaultMaterial.specularColor.setAll(0)
    const light = stage.spawn({
      Light: { color: [1, 0.5, 0], intensity: 0.8, direction: [0, 0, 1], range: 8 },
      Transform: { position: [0, 0, -2] },
    })
    for (const [type, reaching] of [
      ['ambient', 1],
      ['directional', 1],
      ['point', 0.75],
      ['spot', 0.75],
    ]) {
      stage.Light.type[light] = type
      expectColor((await stage.shoot()).center, [0.8 * reaching, 0.4 * reaching, 0])
    }
    stage.spawn({ Fog: { mode: 'linear', start: 0, end: 6, color: [0, 0, 1] } })
    expectColor((await stage.shoot()).center, [0.3, 0.15, 0.5])
  })
})

test('WebGL2 and WebGPU draw the same picture of all four components', async () => {
  const pictures = []
  for (const backEnd of BACK_ENDS) {
    const stage = await createStage(backEnd, { size: 96 })
    stage.spawn({ Light: { type: 'point' }, Transform: { position: [1, 1, -3] }, Fog: {} })
    stage.spawn({ IsoTerrain: { viewDistance: 16 }, ProceduralMaterial: materials.limestone })
    for (const [x, name] of ['ProceduralMaterial', 'Hypertexture', 'VolumeSplat'].entries()) {
      stage.spawn({ [name]: {}, Transform: { position: [x - 1, 0.3 * x, 0] } })
    }
    pictures.push(await stage.shoot())
    await stage.dispose()
  }
  expect(pictures[0].coverage()).toBeGreaterThan(0.9)
  expect(pictures[0].difference(pictures[1]).mean).toBeLessThan(1)
})

test('a WebGL1 engine is refused with a clear message', () => {
  const engine = new Engine(document.createElement('canvas'), false, { disableWebGL2Support: true })
  onTestFinished(() => engine.dispose())
  expect(() => createGame(engine)).toThrow('needs WebGL2 or WebGPU')
})

test('a device that cannot draw to float textures is told why it shows no media', async () => {
  const engine = new Engine(document.createElement('canvas'))
  onTestFinished(() => engine.dispose())
  engine.getCaps().textureFloatRender = false
  const { meso, spawn } = createGame(engine)
  spawn({ VolumeSplat: {} })
  await expect(meso.whenReady()).rejects.toThrow('EXT_color_buffer_float')
})
