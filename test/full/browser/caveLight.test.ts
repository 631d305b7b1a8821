import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { PointLight } from '@babylonjs/core/Lights/pointLight.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { RawCubeTexture } from '@babylonjs/core/Materials/Textures/rawCubeTexture.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'
import { removeComponent } from 'bitecs'
import { densities, hypertextures, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { probeLightAt } from '../../../src/core/light/probeGrid.ts'
import { rockVisibility } from '../../../src/core/light/rockMap.ts'
import { LightSolver } from '../../../src/core/light/solver.ts'
import { compileDensity } from '../../../src/core/terrain/density/operations.ts'
import { countWork } from '../../support/counters.ts'
import { census } from '../../support/game.ts'
import { volumeOf } from '../../support/mesh.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { createEngine, loseContext } from '../../support/stage.ts'

const { box, capsule, plane, subtraction } = densities
const GROUND = plane({ offset: 6 })
const HALL = box({ size: [8, 4, 8] })
const ROOM = subtraction([GROUND, HALL])
/** A second room lies behind a wall that is two voxels thick. */
const TWO_ROOMS = subtraction([GROUND, HALL, box({ center: [0, 0, 7], size: [8, 4, 4] })])
const SHAFT = subtraction([GROUND, HALL, capsule({ from: [0, 0, 1], to: [0, 9, 1], radius: 1.5 })])
const DAYLIGHT = [{ Light: {} }, { Light: { type: 'directional', direction: [0, -1, 0], intensity: 3 } }]

const brightest = ({ data }) => data.reduce((most, part, i) => (i % 4 === 3 ? most : Math.max(most, part)), 0)
const spawnCave = (stage, density, values = {}) =>
  stage.spawn({ IsoTerrain: { density, viewDistance: 12 }, CaveLight: values })

function whiteCard(scene, size) {
  const material = Object.assign(new StandardMaterial('card', scene), { specularColor: Color3.Black() })
  return Object.assign(CreatePlane('card', { size }, scene), { material })
}

/** One of everything that takes light. */
function furnish(stage) {
  const { scene, spawn } = stage
  CreateBox('standard', { size: 0.6 }, scene).position.set(-0.8, 0.6, 0)
  const shiny = CreateBox('pbr', { size: 0.6 }, scene)
  shiny.material = Object.assign(new PBRMaterial('pbr', scene), { metallic: 0.5, roughness: 0.4 })
  shiny.material.clearCoat.isEnabled = shiny.material.sheen.isEnabled = true
  shiny.position.set(0.8, 0.6, 0)
  spawn({ Transform: { position: [-0.8, -0.6, 0] }, Hypertexture: hypertextures.moss })
  const volume = volumeOf([5, 5, 5], (x, y, z) => x + y + z)
  spawn({ Transform: { position: [0.8, -0.6, 0] }, VolumeSplat: { volume, size: 0.6, shading: 'phong' } })
  spawn({ VolumeSplat: { volume, size: 0.6, shading: 'phong', mode: 'splats' } })
  spawn({ FogVolume: { size: 5, density: 0.1 } })
}

onEachBackEnd('CaveLight', (open, backEnd) => {
  test('a sealed room and all that is in it are black by day, until it is dug open or loses its CaveLight', async () => {
    const stage = await open({ size: 32 })
    const white = new Uint8Array(4 * 4 * 4).fill(255)
    stage.scene.environmentTexture = new RawCubeTexture(stage.scene, Array(6).fill(white), 4)
    const cave = spawnCave(stage, ROOM)
    for (const light of DAYLIGHT) stage.spawn(light)
    new HemisphericLight("the game's", Vector3.Up(), stage.scene).intensity = 0.5
    furnish(stage)
    expect(brightest(await stage.shoot())).toBe(0)

    const terrain = stage.meso.terrain(cave)
    terrain.dig({ from: { x: 0, y: 1, z: -1 }, to: { x: 0, y: 8, z: -1 }, radius: 1.5 })
    expect((await stage.shoot()).coverage()).toBeGreaterThan(0.9)
    terrain.undo()
    expect(brightest(await stage.shoot())).toBe(0)

    removeComponent(stage.world, cave, stage.CaveLight)
    expect((await stage.shoot()).mean[1]).toBeGreaterThan(0.5)
  })

  test("a wall two voxels thick stops a lamp and the game's own light, also in a terrain that is turned and scaled", async () => {
    for (const Transform of [{}, { rotation: [0.3, 0, 0.2], scale: 1.2, position: [0.5, 0, 0] }]) {
      const stage = await open({ size: 32 })
      stage.add(spawnCave(stage, TWO_ROOMS), { Transform })
      furnish(stage)
      stage.look([0, 0, 3], [0, -0.5, -3])
      const place = Transform.scale ? [0.5, -2.4, 8] : [0, 0, 7]
      const torch = stage.spawn({ Transform: { position: place }, Light: { type: 'point', intensity: 5, range: 20 } })
      Object.assign(new PointLight('own', new Vector3(...place), stage.scene), { range: 20, intensity: 20 })
      expect(brightest(await stage.shoot())).toBe(0)
      stage.Transform.position[torch] = [0, 0, 2]
      expect((await stage.shoot()).coverage()).toBeGreaterThan(0.9)
    }
  })

  test('a mesh shows the probes and the rock map as their TypeScript forms read them', async () => {
    const stage = await open({ size: 32 })

    const pillared = densities.union([SHAFT, capsule({ from: [1, -3, 0], to: [1, 3, 0], radius: 0.6 })])
    spawnCave(stage, pillared, { albedo: [1, 0.6, 0.3] })
    const rest = { position: [0, 0, 0], direction: [0, -1, 0], range: 9, falloff: 'linear', angle: 1 }
    const torch = { ...rest, type: 'point', color: grey(0.5), position: [2.5, 0.5, -2] }
    const lights = [{ ...rest, type: 'ambient', color: grey(0.6) }, torch]
    for (const { position, ...Light } of lights) stage.spawn({ Transform: { position }, Light })
    whiteCard(stage.scene, 3.6).position.set(-1, 0, 2.5)
    const eye = [-1, 0, -1]
    stage.look(eye, [-1, 0, 3])
    const picture = await stage.shoot()

    const solver = new LightSolver(compileDensity(pillared), 0.5, [1, 2])
    const [albedo, glows] = [[1, 0.6 ** 2.2, 0.3 ** 2.2], new Float32Array()]
    const grid = solver.solve({ cascade: 0, center: eye, lights, glows, albedo, emission: grey(0), bounces: 3 })
    const map = solver.castRockMap(torch.position, 9)
    const shares = []
    const expected = Picture.from(picture, (x, y) => {
      const { origin, direction } = stage.rayAt(x, y)
      const point = origin.add(direction.scale((2.5 - origin.z) / direction.z)).asArray()
      const { sky, indirect } = probeLightAt(grid, point, [0, 0, -1])
      const distance = Math.hypot(...point.map((part, axis) => part - torch.position[axis]))
      shares.push(rockVisibility(map, point, [0, 0, -1], 0.5))
      const direct = (0.5 * shares.at(-1) * (1 - distance / 9) * 4.5) / distance
      return indirect.map((part) => part ** (1 / 2.2) + 0.6 * sky ** (1 / 2.2) + direct)
    })
    expect([Math.min(...shares), Math.max(...shares)]).toEqual([0, 1])
    expect(picture.difference(expected).max).toBeLessThanOrEqual(4)
  })

  test('open ground is lit as without it, near and far', async () => {
    const stage = await open({ size: 32 })
    const ground = stage.spawn({ IsoTerrain: { density: plane({ offset: -0.3 }), viewDistance: 60 } })
    for (const { Light } of DAYLIGHT) stage.spawn({ Light: { ...Light, intensity: 0.7 } })
    stage.look([0, 9, 0], [0, 0, 16])
    const plain = await stage.shoot()
    stage.add(ground, { CaveLight: {} })
    expect((await stage.shoot()).difference(plain).max).toBeLessThanOrEqual(6)
  })

  test('a shaft shows a sunbeam in fog', async () => {
    const stage = await open({ size: 32 })
    spawnCave(stage, SHAFT, { bounces: 0 })
    stage.spawn(DAYLIGHT[1])
    stage.spawn({ FogVolume: { shape: 'level', density: 0.1, noise: 0, edge: 0, anisotropy: 0 } })
    stage.camera.fov = 1.4
    stage.look([0, 0, -3.5], [0, 0, 1])
    const picture = await stage.shoot()
    // The ray crosses the beam between 3 and 6 units from the eye, and a quarter of the sun's 3 is scattered.
    expectColor(picture.center, grey(0.75 * (Math.exp(-0.3) - Math.exp(-0.6))), 0.03)
    expectColor(picture.at(1, 16), grey(0), 0.01)
  })

  test.each([
    [
      'lava',
      ({ scene, spawn }) =>
        spawn({
          Model: { source: CreateGround('pool', { width: 3, height: 3 }, scene) },
          ProceduralMaterial: materials.lava,
          Transform: { position: [0, -1.8, 0] },
        }),
    ],
    [
      'fire',
      ({ spawn }) => spawn({ Hypertexture: hypertextures.fire, Transform: { position: [0, -1, 1], scale: 1.5 } }),
    ],
    [
      "the game's emissive mesh",
      ({ scene }) => {
        const material = Object.assign(new PBRMaterial('ember', scene), { emissiveColor: new Color3(2, 0.4, 0) })
        Object.assign(CreateBox('ember', { size: 0.7 }, scene), { material }).position.y = -1
      },
    ],
  ])('%s lights the ceiling red, and `lightAt` agrees', async (_, light) => {
    const stage = await open({ size: 16 })
    const cave = spawnCave(stage, ROOM)
    light(stage)
    stage.look([0, 1, 0], [0, 2, 0.01])
    const [red, green, blue] = (await stage.shoot()).center
    expect(red).toBeGreaterThan(Math.max(0.04, green, 2 * blue))
    const { color } = stage.meso.terrain(cave).lightAt({ x: 0, y: 1.9, z: 0 }, { normal: { x: 0, y: -1, z: 0 } })
    // Plain stone has an albedo of 0.4 in red.
    expect(Math.abs(Math.log(red ** 2.2 / (0.4 * color[0])))).toBeLessThan(Math.log(1.25))
    stage.CaveLight.glow[cave] = 0
    expect(brightest(await stage.shoot())).toBe(0)
  })

  test('a glowing haze gives as much light with a `unit` as with the same extinction per longest side', async () => {
    const stage = await open({ size: 8 })
    const cave = spawnCave(stage, ROOM)
    const hazeOf = (extinction, unit) => ({ layers: [], shading: 'none', unit, transfer: [{ value: 0, extinction }] })
    const eid = stage.spawn({ Hypertexture: hazeOf(2, null) })
    const lightWith = async (Hypertexture) => {
      stage.add(eid, { Hypertexture })
      await stage.shoot()
      await stage.shoot()
      return stage.meso.terrain(cave).lightAt({ x: 0, y: 1.9, z: 0 }, { normal: { x: 0, y: -1, z: 0 } }).brightness
    }
    const plain = await lightWith(hazeOf(2, null))
    expect((await lightWith(hazeOf(0.5, null))) / plain).toBeLessThan(0.5)
    expect((await lightWith(hazeOf(0.5, 0.25))) / plain).toBeCloseTo(1, 1)
  })

  test('its values are live with no compile, and a mesh can opt out', async () => {
    const stage = await open({ size: 16 })
    const cave = spawnCave(stage, ROOM)
    stage.spawn(DAYLIGHT[0])
    const card = whiteCard(stage.scene, 2)
    await stage.shoot()
    stage.CaveLight.minAmbient[cave] = 0.25
    const { compiles } = await countWork(stage.engine, () =>
      expectColor(stage.render().center, grey(0.25 ** (1 / 2.2))),
    )
    expect(compiles).toBe(0)
    stage.meso.manageLights(card, false)
    expectColor((await stage.shoot()).center, grey(1))
  })

  test('the light follows a viewer who leaves for a sealed room far away', async () => {
    const stage = await open({ size: 16 })
    spawnCave(stage, subtraction([SHAFT, box({ center: [500, 0, 0], size: [8, 4, 8] })]))
    stage.spawn(DAYLIGHT[0])
    const lit = await stage.shoot()
    expect(lit.mean[0]).toBeGreaterThan(0.03)
    stage.look([500, 0, -3], [500, 0, 0])
    expect(brightest(await stage.shoot())).toBe(0)
    stage.look([0, 0, -3])
    expect((await stage.shoot()).difference(lit).max).toBeLessThanOrEqual(2)
  })

  test('it survives a lost device, is saved, and frees all that it holds', async () => {
    const engine = await createEngine(backEnd)
    const stage = await open({ size: 16, engine })
    const cave = spawnCave(stage, SHAFT, { indirect: 2 })
    stage.spawn({ Transform: { position: [2, 0, 0] }, Light: { type: 'point', range: 9 } })
    const lit = await stage.shoot()
    expect(stage.meso.stats.entities.get(cave).gpuBytes).toBeLessThan(12 * 2 ** 20)
    const other = await open({ size: 16 })
    await other.meso.load(await stage.meso.save())
    expect((await other.shoot()).difference(lit).max).toBeLessThanOrEqual(1)
    await loseContext(engine)
    // Babylon takes some frames to decode its table for PBR again.
    await expect.poll(async () => (await stage.shoot()).difference(lit).max, { timeout: 20_000 }).toBeLessThanOrEqual(2)
    const { textures } = census(stage.scene)
    removeComponent(stage.world, cave, stage.CaveLight)
    expect(census(stage.scene).textures).toBe(textures - 2)
    await stage.dispose()
    engine.dispose()
  })

  test('without a terrain it says what it needs', async () => {
    const stage = await open({ size: 8 })
    const eid = stage.spawn({ CaveLight: {} })
    await expect(stage.shoot()).rejects.toThrow(/CaveLight.*needs an IsoTerrain on the same entity/)
    stage.add(eid, { IsoTerrain: { density: ROOM, viewDistance: 8 } })
    expect(brightest(await stage.shoot())).toBe(0)
  })
})
