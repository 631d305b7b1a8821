import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js'
import { PointLight } from '@babylonjs/core/Lights/pointLight.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { MirrorTexture } from '@babylonjs/core/Materials/Textures/mirrorTexture.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { removeEntity } from 'bitecs'
import { createTerrainShape, densities, hypertextures, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { countWork } from '../../support/counters.ts'
import { census } from '../../support/game.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { createEngine } from '../../support/stage.ts'

const lamp = (position, values) => ({ Transform: { position }, Light: { type: 'point', range: 4, ...values } })

function createFloor(scene, side = 40) {
  const material = Object.assign(new StandardMaterial('floor', scene), { specularColor: Color3.Black() })
  return Object.assign(CreateGround('floor', { width: side, height: side }, scene), { material })
}

/** `side` × `side` lamps, two units apart and one above the floor. */
function latticeOf(side, values) {
  return Array.from({ length: side * side }, (_, i) =>
    lamp([2 * (i % side) - side + 1, 1, 2 * Math.floor(i / side) - side + 1], {
      ...{ range: 3, intensity: 0.5, color: [1, (i % 3) / 2, (i % 5) / 4] },
      ...values,
    }),
  )
}

/** A white floor at y = 0, by Lambert's law and the linear falloff. */
function floorUnder(stage, lamps, size) {
  return Picture.from({ width: size, height: size }, (x, y) => {
    const { origin, direction } = stage.rayAt(x, y)
    const point = origin.add(direction.scale(-origin.y / direction.y))
    return [0, 1, 2].map((channel) =>
      lamps.reduce((sum, { Transform: { position }, Light: { range, intensity, color } }) => {
        const distance = Vector3.Distance(point, new Vector3(...position))
        return sum + (color[channel] * intensity * Math.max(1 - distance / range, 0) * position[1]) / distance
      }, 0),
    )
  })
}

const FINISHES = {
  StandardMaterial: (scene) => new StandardMaterial('ball', scene),
  PBR: (scene) => Object.assign(new PBRMaterial('ball', scene), { metallic: 0.3, roughness: 0.4 }),
  'PBR with a clear coat and sheen'(scene) {
    const material = FINISHES.PBR(scene)
    material.clearCoat.isEnabled = material.sheen.isEnabled = true
    return material
  },
}

onEachBackEnd('many lights', (open, backEnd) => {
  test('256 lamps light a floor by the formula, also after they have moved', async () => {
    const stage = await open({ size: 64 })
    createFloor(stage.scene)
    stage.look([0, 36, -0.1])
    const lamps = latticeOf(16)
    const eids = lamps.map(stage.spawn)
    expect((await stage.shoot()).difference(floorUnder(stage, lamps, 64)).max).toBeLessThanOrEqual(2)
    for (const shift of [0.3, 0.2, 5]) {
      for (const [i, { Transform }] of lamps.entries()) {
        Transform.position[0] += i % 2 ? shift : -shift
        stage.Transform.position[eids[i]] = Transform.position
      }
      expect(stage.render().difference(floorUnder(stage, lamps, 64)).max).toBeLessThanOrEqual(2)
    }
  })

  test.each(Object.keys(FINISHES))('a lamp shades %s as the Babylon light does', async (finish) => {
    const pictures = []
    for (const manyLights of [false, true]) {
      const stage = await open({ size: 48, manyLights })
      const ball = Object.assign(CreateSphere('ball', { diameter: 2 }, stage.scene), {
        material: FINISHES[finish](stage.scene),
      })
      const spot = { type: 'spot', direction: [0, 0, 1], angle: 1.2, range: 6, intensity: 3 }
      stage.spawn(lamp([1.5, 1, -2], { color: [1, 0.6, 0.2], specular: [0, 1, 0] }))
      stage.spawn(lamp([-2, 0, -1], { falloff: 'inverseSquare', intensity: 2, color: [0.2, 0.4, 1] }))
      stage.spawn(lamp([0, -0.5, -3], spot))
      stage.spawn(lamp([-0.5, 0.7, -3], { ...spot, falloff: 'inverseSquare', color: [1, 0, 1] }))
      pictures.push(await stage.shoot())
      expect(ball.lightSources).toHaveLength(manyLights ? 0 : 4)
    }
    expect(pictures[0].coverage()).toBeGreaterThan(0.4)
    expect(pictures[1].difference(pictures[0]).max).toBeLessThanOrEqual(2)
  })

  test('24 torches on cave walls add up with no seam, and one more shows at once with no compile', async () => {
    const stage = await open({ size: 48 })
    const density = densities.caves({ seed: 7 })
    stage.spawn({ IsoTerrain: { density, viewDistance: 20 }, ProceduralMaterial: materials.limestone })
    const spots = createTerrainShape({ density }).scatter({
      min: [-9, -4, -6],
      max: [9, 4, 12],
      spacing: 1.5,
      on: 'wall',
    })
    const torches = spots.slice(0, 24).map(({ point, normal }) => {
      const position = point.map((part, axis) => part + 0.5 * normal[axis])
      return stage.spawn(lamp(position, { range: 9, intensity: 0.8 }))
    })
    expect(torches).toHaveLength(24)
    const all = await stage.shoot()
    // Light adds up in linear space, and four at a time are within any material's own limit.
    const sums = new Float64Array(3 * 48 * 48)
    for (let first = 0; first < 24; first += 4) {
      for (const [i, eid] of torches.entries()) stage.Light.intensity[eid] = i >= first && i < first + 4 ? 0.8 : 0
      for (const [i, part] of stage.render().pixels.flat().entries()) sums[i] += part ** 2.2
    }
    const summed = Picture.from(all, (x, y) => [0, 1, 2].map((part) => sums[3 * (48 * y + x) + part] ** (1 / 2.2)))
    expect(all.coverage()).toBeGreaterThan(0.6)
    expect(all.difference(summed).max).toBeLessThanOrEqual(3)

    for (const eid of torches) stage.Light.intensity[eid] = 0.8
    const { compiles } = await countWork(stage.engine, () => {
      const extra = stage.spawn(lamp([0, 0, -3], { type: 'spot', direction: [0, 0, 1], range: 20, intensity: 3 }))
      const brighter = stage.render()
      expect(brighter.mean[0]).toBeGreaterThan(all.mean[0] + 0.005)
      expect(brighter.data.every((part, i) => part >= all.data[i] - 2)).toBe(true)
      removeEntity(stage.world, extra)
      expect(stage.render().difference(all).max).toBeLessThanOrEqual(2)
    })
    expect(compiles).toBe(0)
  })

  test("lamps and CaveLight stay in place under Babylon's floating origin", async () => {
    const engine = await createEngine(backEnd, { useLargeWorldRendering: true })
    const stage = await open({ size: 16, engine, manyLights: true })
    createFloor(stage.scene).position.x = 100
    stage.look([100, 2, -0.01], [100, 0, 0])
    stage.spawn(lamp([100, 2, 0], { color: [0, 1, 0] }))
    expectColor((await stage.shoot()).center, [0, 0.5, 0], 0.02)
    // The room keeps out a sky that shines on the origin.
    const { box, subtraction } = densities
    const density = subtraction([9, 6].map((size) => box({ center: [100, 1, 0], size })))
    stage.spawn({ IsoTerrain: { density, viewDistance: 8 }, CaveLight: { bounces: 0 }, Light: {} })
    expectColor((await stage.shoot()).center, [0, 0.5, 0], 0.02)
    await stage.dispose()
    engine.dispose()
  })

  test('over the limit the lamps far from the camera go dark, with a note', async () => {
    const stage = await open({ size: 32 })
    createFloor(stage.scene)
    stage.look([0, 10, -0.1])
    const far = stage.spawn(lamp([300, 1, 0]))
    const lamps = latticeOf(16)
    for (const each of lamps) stage.spawn(each)
    expect((await stage.shoot()).difference(floorUnder(stage, lamps, 32)).max).toBeLessThanOrEqual(2)
    const noted = [...stage.meso.stats.entities].filter(([, { notes }]) => notes.length > 0)
    expect(noted.map(([eid, { notes }]) => [eid, notes])).toEqual([
      [far, [expect.stringMatching(/257 .* limit of 256/)]],
    ])
  })

  test("the game's sun stays light 0, and a mesh that opts out keeps Babylon's own lights", async () => {
    const stage = await open({ size: 16 })
    const sun = Object.assign(new DirectionalLight('sun', Vector3.Down(), stage.scene), { intensity: 0.01 })
    const own = [9.5, 9.4, 9, 8, 7, 6, 5, 1].map(
      (height) => new PointLight('own', new Vector3(0, height, 0), stage.scene),
    )
    for (const light of own) Object.assign(light, { range: 10, intensity: 0.1 })
    const floor = createFloor(stage.scene, 2)
    stage.look([0, 2, -0.01])
    stage.spawn(lamp([0, 2, 0], { color: [1, 0, 0] }))
    await stage.shoot()
    const managed = await stage.shoot()
    expect(floor.lightSources[0]).toBe(sun)
    // The sun, the lamp, and the six lowest of the game's own.
    expectColor(managed.center, [0.75, 0.25, 0.25])
    stage.meso.manageLights(floor, false)
    const plain = await stage.shoot()
    expect(floor.lightSources).toEqual(stage.scene.lights)
    expect(plain.center[0]).toBe(plain.center[1])
    stage.meso.manageLights(floor, true)
    await stage.shoot()
    expect((await stage.shoot()).difference(managed).max).toBe(0)
    expect(() => stage.meso.manageLights(7, false)).toThrow(/mesh.*Babylon mesh/)
  })

  test('a mirror shows lamps that the camera does not face', async () => {
    const stage = await open({ size: 32, manyLights: true })
    const ceiling = createFloor(stage.scene)
    ceiling.position.y = 6
    ceiling.rotation.x = Math.PI
    const mirror = Object.assign(new MirrorTexture('mirror', 32, stage.scene), {
      mirrorPlane: new Plane(0, -1, 0, 0),
      renderList: [ceiling],
    })
    Object.assign(createFloor(stage.scene).material, { reflectionTexture: mirror, diffuseColor: Color3.Black() })
    stage.look([0, 1, -0.01])
    stage.spawn(lamp([0, 4, 0], { color: [0, 1, 0] }))
    await stage.shoot()
    expectColor((await stage.shoot()).center, [0, 0.5, 0], 0.02)
  })

  test.each([
    ['fog', { FogVolume: { shape: 'level', density: 0.3 } }],
    ['a hypertexture', { Hypertexture: { ...hypertextures.moss, selfShadow: 0 } }],
    ['one with a self-shadow', { Hypertexture: { ...hypertextures.moss, selfShadow: 0.1 } }],
  ])('%s looks the same under lamps, and 200 more out of reach change nothing', async (_, components) => {
    const pictures = []
    for (const extras of [0, 200]) {
      const stage = await open({ size: 32 })
      for (let i = 0; i < extras; i++) stage.spawn(lamp([60 + i, 0, 0], { intensity: 9 }))
      stage.spawn(components)
      stage.spawn(lamp([1, 1, -1.5], { intensity: 2, color: [1, 0.5, 0.2] }))
      stage.spawn(lamp([-1, 0, -2], { type: 'spot', direction: [1, 0, 2], intensity: 5, falloff: 'inverseSquare' }))
      pictures.push(await stage.shoot())
    }
    expect(pictures[0].coverage()).toBeGreaterThan(0.05)
    expect(pictures[1].difference(pictures[0]).max).toBeLessThanOrEqual(2)
  })

  test('a wide medium takes all the lamps over it, and media under different lamps share their draws', async () => {
    const stage = await open({ size: 32 })
    stage.look([0, 16, -0.1])
    const lamps = latticeOf(8)
    for (const each of lamps) stage.spawn(each)
    const transfer = [0, 1].map((value) => ({ value, color: [1, 1, 1], extinction: 1e5 * value }))
    const Hypertexture = { layers: [], transfer, specular: 0, softness: 0.001, hollowTint: [1, 1, 1] }
    const slab = CreateBox('slab', { width: 20, height: 4, depth: 20 }, stage.scene)
    const wide = stage.spawn({ Model: { source: slab }, Hypertexture, Transform: { position: [0, -2, 0] } })
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    expect((await stage.shoot()).difference(floorUnder(stage, lamps, 32)).mean).toBeLessThan(4)
    removeEntity(stage.world, wide)

    const drawsWith = async (places) => {
      for (const position of places)
        stage.spawn({ Hypertexture: { ...hypertextures.cloud, selfShadow: 0 }, Transform: { position } })
      await stage.shoot()
      return (await countWork(stage.engine, stage.frame)).draws
    }
    const one = await drawsWith([[0, 0, 0]])
    expect(await drawsWith([-4, -2, 2, 4].map((x) => [x, 0, x]))).toBe(one)
  })

  test("a level saves the game's material as the game made it", async () => {
    const saved = []
    for (const manyLights of [false, true]) {
      const stage = await open({ size: 8, manyLights })
      const source = createFloor(stage.scene)
      source.material.maxSimultaneousLights = 2
      stage.spawn({ Model: { source } })
      await stage.shoot()
      saved.push(JSON.parse(await stage.meso.save()))
    }
    expect(saved[1]).toEqual(saved[0])
  })

  test("disposing gives the game's materials and meshes back", async () => {
    const stage = await open({ size: 16 })
    const floor = createFloor(stage.scene)
    new DirectionalLight('sun', Vector3.Down(), stage.scene).intensity = 0.25
    stage.look([0, 5, -0.1])
    const [before, counts] = [await stage.shoot(), census(stage.scene)]
    for (const each of latticeOf(3)) stage.spawn(each)
    expect((await stage.shoot()).mean[0]).toBeGreaterThan(0.5)
    stage.meso.dispose()
    await stage.scene.whenReadyAsync()
    expect(stage.render().difference(before).max).toBe(0)
    expect(floor.material.maxSimultaneousLights).toBe(4)
    expect(census(stage.scene)).toEqual(counts)
  })
})
