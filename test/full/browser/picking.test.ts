import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { removeEntity } from 'bitecs'
import { densities, hypertextures, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { onEachBackEnd } from '../../support/onEach.ts'

const BALL = { layers: [], body: 'sphere' }
const near = (vector, digits = 2) => vector.asArray().map((part) => expect.closeTo(part, digits))

/** Where a ray meets a ball of radius 0.5. */
function onBall({ origin, direction }, center) {
  const along = center.subtract(origin).dot(direction)
  return origin.add(direction.scale(along - Math.sqrt(0.25 + along ** 2 - Vector3.DistanceSquared(origin, center))))
}

onEachBackEnd('pick', (open) => {
  const SETUPS = {
    'a plain camera': [{}, () => {}],
    'a right-handed scene': [{ rightHanded: true }, () => {}],
    'a viewport': [{}, (camera) => Object.assign(camera, { viewport: new Viewport(0.1, 0.2, 0.9, 0.7) })],
    'an orthographic camera': [
      {},
      (camera) =>
        Object.assign(camera, {
          mode: Camera.ORTHOGRAPHIC_CAMERA,
          orthoLeft: -1,
          orthoRight: 1,
          orthoTop: 1,
          orthoBottom: -1,
        }),
    ],
  }
  test.each(Object.keys(SETUPS))(
    'finds the surface of a hypertexture with %s, and leaves the picture alone',
    async (name) => {
      const stage = await open({ size: 128, ...SETUPS[name][0] })
      SETUPS[name][1](stage.camera)
      const center = new Vector3(0.1, 0.2, 0)
      const eid = stage.spawn({ Hypertexture: BALL, Transform: { position: center }, Light: {} })
      const before = await stage.shoot()
      const hit = await stage.meso.pick(72.5, 48.5)
      const point = onBall(stage.rayAt(72, 48), center)
      expect([hit.entity, hit.point.asArray()]).toEqual([eid, near(point)])
      expect(hit.normal.dot(point.subtract(center).scale(2))).toBeGreaterThan(0.995)
      expect(hit.distance).toBeCloseTo(point.subtract(stage.camera.position).dot(stage.rayAt(72, 48).direction), 2)
      expect(await stage.meso.pick(20, 100)).toBe(null)
      expect(stage.render().difference(before).mean).toBeLessThan(0.5)
    },
  )

  test('gives whatever is nearest: a mesh, a cloud, a volume or a carved model', async () => {
    const { meso, scene, spawn, shoot, world } = await open()
    const wall = Object.assign(CreateBox('wall', { size: 0.2 }, scene), { position: new Vector3(0, 0, -2) })
    const volume = { dims: [4, 4, 4], data: new Uint8Array(64).fill(255, 1) }
    const at = (z) => ({ Transform: { position: [0, 0, z] } })
    const inOrder = [
      spawn({ ...at(-1), Hypertexture: hypertextures.cloud }),
      spawn({ ...at(0.5), VolumeSplat: { volume } }),
      spawn({ ...at(2), Model: {}, Hypertexture: hypertextures.moss }),
      spawn({ ...at(4), ProceduralMaterial: {} }),
    ]
    await shoot()
    expect(await meso.pick(32, 32)).toMatchObject({ entity: undefined, distance: expect.closeTo(0.9, 3) })
    wall.isPickable = false
    for (const eid of inOrder) {
      expect((await meso.pick(32, 32)).entity).toBe(eid)
      removeEntity(world, eid)
    }
    await expect(meso.pick(Number.NaN, 0)).rejects.toThrow('x must be a finite number')
  })

  test('tells a terrain from its props and its pool, as entityOf does', async () => {
    const { meso, scene, spawn, shoot, look, camera } = await open({ size: 16 })
    const ground = spawn({ IsoTerrain: { density: densities.plane({}), viewDistance: 8 } })
    const props = spawn({ Scatter: { shape: 'stone', spacing: 3, size: [1, 1] } })
    const pickAbove = async ({ x, z }) => {
      look([x, 3, z - 0.001], [x, 0, z])
      await shoot()
      return meso.pick(8, 8)
    }
    await shoot()
    const stone = meso.props(props).near(Vector3.Zero(), 5)[0].position
    const onStone = await pickAbove(stone)
    expect([onStone.entity, onStone.point.y > 0, onStone.normal.y > 0.5]).toEqual([props, true, true])
    const beside = stone.add(new Vector3(1.4, 0, 0))
    expect(await pickAbove(beside)).toMatchObject({ entity: ground, distance: expect.closeTo(3, 2) })
    const pool = spawn({ Water: { size: 1 }, Transform: { position: [beside.x, 0.5, beside.z] } })
    expect(await pickAbove(beside)).toMatchObject({ entity: pool, distance: expect.closeTo(2.5, 2) })
    const owners = new Set(scene.getActiveMeshes().data.map(meso.entityOf))
    expect([ground, props, pool].filter((eid) => !owners.has(eid))).toEqual([])
    expect([meso.entityOf(camera), meso.entityOf(meso.node(ground))]).toEqual([undefined, ground])
  })
})

onEachBackEnd('a mesh that is drawn by something else', (open) => {
  test('is carved even as an instance with a procedural material, and follows its layer mask', async () => {
    const stage = await open()
    const mesh = CreateSphere('ball', {}, stage.scene)
    mesh.position.x = 100
    const source = Object.assign(mesh.createInstance('copy'), { position: Vector3.Zero() })
    const layers = [
      {
        amplitude: 0.2,
        shape: [
          [0, 1],
          [1, 1],
        ],
      },
    ]
    const eid = stage.spawn({
      Model: { source },
      ProceduralMaterial: materials.agate,
      Hypertexture: { layers },
      Light: {},
    })
    const coverageOf = (radius) =>
      (Math.PI / 4) * (Math.tan(Math.asin(radius / 3)) / Math.tan(stage.camera.fov / 2)) ** 2
    const carved = expect.closeTo(coverageOf(0.3), 1.7)
    expect((await stage.shoot()).coverage()).toEqual(carved)
    source.layerMask = 0x10000000
    expect((await stage.shoot()).coverage()).toBe(0)
    source.layerMask = 2
    expect((await stage.shoot()).coverage()).toEqual(carved)
    removeEntity(stage.world, eid)
    expect(source.layerMask).toBe(2)
  })
})
