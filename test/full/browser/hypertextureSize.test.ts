import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js'
import { createTerrainShape, densities } from 'mesoscape'
import { test } from 'vitest'
import { uniform, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'

const HAZE = { layers: [], transfer: uniform(1, WHITE), softness: 0.01, shading: 'none' }
const expectDepth = async (stage, opticalDepth) =>
  expectColor((await stage.shoot()).center, grey(1 - Math.exp(-opticalDepth)), 0.025)

onEachBackEnd("a hypertexture's size", (open) => {
  test('a double-sided box is as full as a one-sided one', async () => {
    const stage = await open({ size: 17 })
    stage.spawn({
      Model: { source: CreateBox('box', { sideOrientation: Mesh.DOUBLESIDE }, stage.scene) },
      Hypertexture: HAZE,
    })
    await expectDepth(stage, 1)
  })

  test('a concave patch of terrain is a shell, and is not filled in', async () => {
    const stage = await open({ size: 17 })
    const hollow = createTerrainShape({
      density: densities.subtraction([densities.constant(9), densities.sphere({ radius: 4 })]),
    })
    const source = new Mesh('bowl', stage.scene)
    Object.assign(new VertexData(), hollow.extract({ min: [-5, -5, 0], max: [5, 5, 5] })).applyToMesh(source)
    stage.spawn({ Model: { source }, Hypertexture: { ...HAZE, transfer: uniform(8, WHITE) } })
    await expectDepth(stage, 8 * 0.05)
  })

  test('with a unit, extinction and swell are in world units while a wall is scaled and stretched', async () => {
    const stage = await open({ size: 17 })
    const wall = stage.spawn({ Transform: {}, Hypertexture: { ...HAZE, body: 'box', unit: 2, swell: 0.1 } })
    for (const scale of [
      [1, 1, 1],
      [3, 3, 3],
      [12, 4, 0.5],
    ]) {
      stage.Transform.scale[wall] = scale
      await stage.meso.whenReady()
      await expectDepth(stage, (scale[2] + 2 * 0.1 * 2) / 2)
    }
  })

  test.each([1, 8, 60])('with a unit, a layer carves a ground %d wide as deep as it says', async (width) => {
    const stage = await open({ size: 17 })
    stage.look([0, 3, -0.001])
    stage.spawn({
      Model: { source: CreateGround('lawn', { width, height: width }, stage.scene) },
      Hypertexture: {
        ...HAZE,
        ...{
          unit: 0.5,
          body: { type: 'model', shell: 0.6 },
          layers: [{ amplitude: 0.1, frequency: 4, shape: [[0, 1]] }],
        },
        transfer: [
          { value: 0, extinction: 0 },
          { value: 0.5, extinction: 2 },
        ],
      },
    })
    await expectDepth(stage, 2 * (0.6 - 2 * 0.1))
  })
})
