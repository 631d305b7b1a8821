import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { densities, materials } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { GRAPHS } from '../../support/frameGraphs.ts'
import { census } from '../../support/game.ts'
import { BLACK, createWall } from '../../support/media.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'

const [MAGENTA, HAZE] = [
  [1, 0, 1],
  [0.2, 0.6, 0.4],
]
const isSky = ([r, g, b]) => Math.min(r, b) - g > 0.25
const TUBE = densities.capsule({ from: [0, 0, -1e4], to: [0, 0, 1e4], radius: 3 })
const TUNNEL = densities.subtraction([densities.constant(8), TUBE])
/** The tunnel opens in a cliff at z = 8. */
const MOUTH = densities.subtraction([densities.box({ center: [0, 0, -992], size: 2000 }), TUBE])
const CLEAR_AIR = { Fog: { density: 0, color: HAZE } }

onEachBackEnd('the edge of terrain', (open) => {
  async function openTerrain(IsoTerrain, others = {}, options = {}) {
    const stage = await open({ size: 33, ...options })
    stage.scene.clearColor.set(...MAGENTA, 1)
    stage.spawn({ Light: {} })
    const eid = stage.spawn({ IsoTerrain: { viewDistance: 16, voxelSize: 0.25, ...IsoTerrain }, ...others })
    stage.look([0, 0, 0], [0, 0, 1])
    return { ...stage, eid }
  }

  test("never shows a hole in the README's example, which has holes without it", async () => {
    const stage = await openTerrain(
      { density: densities.caves({ seed: 7 }), viewDistance: 40, voxelSize: 0.5 },
      { ProceduralMaterial: materials.limestone, Fog: { density: 0.01, color: [0.05, 0.07, 0.1] } },
      { size: 48 },
    )
    const terrain = stage.meso.terrain(stage.eid)
    // The longest sight lines are found from the density, and looked along through a long lens.
    const places = [-8, 0, 8].flatMap((x) => [-8, 0, 8].map((z) => new Vector3(x, 0, z)))
    const sights = [
      ...places,
      ...[-24, -16, 16, 24].flatMap((far) =>
        [0, 2, -2].flatMap((side) => [new Vector3(far, 0, side), new Vector3(side, 0, far)]),
      ),
    ]
      .flatMap((from) =>
        Array.from({ length: 180 }, (_, i) => {
          const ahead = new Vector3(Math.sin(i * 0.035), 0, Math.cos(i * 0.035))
          return {
            from,
            ahead,
            length: terrain.densityAt(from) < -0.5 ? (terrain.raycast(from, ahead, 99)?.distance ?? 99) : 0,
          }
        }),
      )
      .sort((a, b) => b.length - a.length)
    const holesAt = async ({ from, ahead }) => {
      stage.look(from.asArray(), from.add(ahead).asArray())
      return (await stage.shoot()).coverage(isSky)
    }
    stage.camera.fov = 0.2
    const chosen = sights
      .filter((sight, i) => i < 60 && sights.findIndex(({ from }) => from === sight.from) === i)
      .slice(0, 3)
    for (const sight of chosen) expect(await holesAt(sight)).toBe(0)
    stage.IsoTerrain.edgeFade[stage.eid] = 0
    const holes = []
    for (const sight of chosen) holes.push(await holesAt(sight))
    expect(Math.max(...holes)).toBeGreaterThan(0)
  })

  test('mixes the fog in by smoothstep over the last of the view distance', async () => {
    const stage = await openTerrain({ density: densities.plane({ offset: -4 }), edgeFade: 0 }, CLEAR_AIR)
    stage.look([0, 0, 0], [0, -4, 11])
    const plain = await stage.shoot()
    stage.IsoTerrain.edgeFade[stage.eid] = 0.5
    const faded = await stage.shoot()
    for (let y = 12; y < 33; y++) {
      const along = Math.min(Math.max((-4 / stage.rayAt(16, y).direction.y - 8) / 8, 0), 1)
      const share = along * along * (3 - 2 * along)
      expectColor(
        faded.at(16, y),
        plain.at(16, y).map((part, i) => part + share * (HAZE[i] - part)),
      )
    }
  })

  test.each([
    ["the fog's colour", CLEAR_AIR, HAZE],
    ['darkness', {}, BLACK],
  ])('ends a tunnel in %s, and shows the sky through its mouth', async (_name, air, color) => {
    const stage = await openTerrain({ density: MOUTH }, air, { rightHanded: true })
    expectColor((await stage.shoot()).center, MAGENTA)
    stage.look([0, 0, 0], [0, 0, -1])
    stage.camera.fov = 0.2
    const picture = await stage.shoot()
    for (const pixel of picture.pixels) expectColor(pixel, color)
  })

  test('opens to the sky where rock beyond it is dug away', async () => {
    const plug = densities.box({ center: [0, 0, 20], size: [14, 14, 4] })
    const stage = await openTerrain({ density: plug, voxelSize: 0.5 }, CLEAR_AIR)
    expectColor((await stage.shoot()).center, HAZE)
    stage.meso.terrain(stage.eid).dig({ center: new Vector3(0, 0, 20), radius: 14 })
    expectColor((await stage.shoot()).center, MAGENTA)
  })

  test('has one colour under tone mapping, behind mist, and with no gap while the viewer outruns the chunks', async () => {
    const stage = await openTerrain({ density: TUNNEL }, CLEAR_AIR)
    Object.assign(stage.scene.imageProcessingConfiguration, { toneMappingEnabled: true, exposure: 1.5 })
    stage.camera.fov = 0.2
    const { center } = await stage.shoot()
    expect(Math.abs(center[1] - HAZE[1])).toBeGreaterThan(0.03)
    for (let z = 0; z < 60; z += 6) {
      stage.camera.position.z = z
      for (const pixel of stage.render().pixels) expectColor(pixel, center)
    }
    stage.scene.imageProcessingConfiguration.isEnabled = false
    const mist = { size: [9, 9, 2], density: 0.5, edge: 0, noise: 0, shading: 'none', color: BLACK }
    stage.spawn({ Transform: { position: [0, 0, 58] }, FogVolume: mist })
    expectColor(
      (await stage.shoot()).center,
      HAZE.map((part) => part / Math.E),
      0.02,
    )
  })

  test("leaves the sky to a skybox, and the game's far meshes in sight", async () => {
    const stage = await openTerrain({ density: densities.plane({ offset: -2 }) }, CLEAR_AIR)
    const skybox = Object.assign(CreateBox('sky', { size: 100 }, stage.scene), { infiniteDistance: true })
    skybox.material = new StandardMaterial('sky', stage.scene)
    Object.assign(skybox.material, { backFaceCulling: false, disableLighting: true })
    skybox.material.emissiveColor.set(0, 0, 1)
    const picture = await stage.shoot()
    expectColor(picture.at(16, 6), [0, 0, 1])
    expectColor(picture.at(16, 17), HAZE)
    createWall(stage.scene, 40, [1, 0, 0], { size: 3 })
    expectColor((await stage.shoot()).center, [1, 0, 0])
  })

  test('looks the same whichever chunks lie beyond it', async () => {
    const stage = await openTerrain(
      { density: densities.hills({ seed: 7 }), viewDistance: 24, voxelSize: 1 },
      CLEAR_AIR,
    )
    const arriveFrom = async (z) => {
      for (const place of [200, z, 0]) {
        stage.look([0, 12, place], [0, 10, place + 9])
        await stage.meso.whenReady()
      }
      return {
        picture: stage.render(),
        chunks: stage.meso
          .terrain(stage.eid)
          .meshes.map(({ name }) => name)
          .sort(),
      }
    }
    const [behind, ahead] = [await arriveFrom(-11), await arriveFrom(11)]
    expect(behind.chunks).not.toEqual(ahead.chunks)
    expect(behind.picture.difference(ahead.picture).max).toBeLessThanOrEqual(4)
  })

  test('is about the viewers, and has a horizon for each camera', async () => {
    const stage = await openTerrain({ density: MOUTH }, CLEAR_AIR)
    const outside = new FreeCamera('outside', new Vector3(0, 0, 60), stage.scene)
    stage.look([0, 0, -300], [0, 0, -301])
    stage.camera.viewport = new Viewport(0, 0, 0.5, 1)
    outside.viewport = new Viewport(0.5, 0, 0.5, 1)
    outside.setTarget(new Vector3(0, 0, 61))
    stage.scene.activeCameras = [stage.camera, outside]
    const picture = await stage.shoot()
    expectColor(picture.at(8, 16), HAZE)
    expectColor(picture.at(25, 16), MAGENTA)

    outside.setTarget(Vector3.Zero())
    expectColor((await stage.shoot()).at(25, 11), HAZE)
    stage.IsoTerrain.viewers[stage.eid] = [stage.spawn({ Transform: { position: [0, 5, 9] } })]
    const [r, g, b] = (await stage.shoot()).at(25, 11)
    expect(Math.max(r, g, b) - Math.min(r, g, b)).toBeLessThan(0.1)
  })

  test.each(Object.entries(GRAPHS))('is closed under %s', async (_name, build) => {
    const stage = await openTerrain({ density: TUNNEL }, CLEAR_AIR)
    stage.look([0, 0, 500], [0, 0, 501])
    await stage.shoot()
    const graph = await build(stage)
    stage.scene.frameGraph = graph
    onTestFinished(() => graph.dispose())
    stage.look([0, 0, 0], [0, 0, 1])
    for (let frame = 0; frame < 3; frame++) {
      await stage.shoot()
      await graph.whenReadyAsync()
    }
    expectColor(stage.render().center, HAZE)
  })

  test('is left alone within bounds, and leaves nothing behind', async () => {
    const bounds = { min: [-4, -4, -4], max: [4, 4, 30] }
    const stage = await openTerrain({ density: TUNNEL, bounds }, CLEAR_AIR)
    const { scene, IsoTerrain, eid } = stage
    const bounded = await stage.shoot()
    expectColor(bounded.center, MAGENTA)
    const before = census(scene)
    IsoTerrain.bounds[eid] = null
    expectColor((await stage.shoot()).center, HAZE)
    IsoTerrain.bounds[eid] = bounds
    expect((await stage.shoot()).difference(bounded).max).toBe(0)
    expect(census(scene)).toEqual(before)
  })
})
