import { readFileSync } from 'node:fs'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { PhysicsShapeType } from '@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js'
import { HavokPlugin } from '@babylonjs/core/Physics/v2/Plugins/havokPlugin.js'
import { PhysicsAggregate } from '@babylonjs/core/Physics/v2/physicsAggregate.js'
import { densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'
import '@babylonjs/core/Physics/joinedPhysicsEngineComponent.js'
import '@babylonjs/core/Meshes/thinInstanceMesh.js'
import HavokPhysics from '@babylonjs/havok'

const havok = await HavokPhysics({
  wasmBinary: readFileSync('node_modules/@babylonjs/havok/lib/esm/HavokPhysics.wasm'),
})

/** A ball that is dropped on level ground in frame 0, before any chunk is meshed. */
function dropBall(x, options, instancesAt = []) {
  const { scene, meso, spawn, errors } = openHeadless(options)
  scene.getEngine().getCaps().instancedArrays = true
  scene.enablePhysics(new Vector3(0, -10, 0), new HavokPlugin(false, havok))
  scene.useConstantAnimationDeltaTime = true
  const terrain = meso.terrain(
    spawn({ IsoTerrain: { density: densities.plane({ offset: 0.2 }), viewDistance: 8, colliders: true } }),
  )
  const ball = CreateSphere('ball', { diameter: 1, segments: 4 }, scene)
  if (instancesAt.length === 0) ball.position.set(x, 0.75, 0.3)
  for (const at of instancesAt) ball.thinInstanceAdd(Matrix.Translation(at, 0.75, 0.3))
  const { body } = new PhysicsAggregate(
    ball,
    PhysicsShapeType.SPHERE,
    { mass: 1, restitution: 0, radius: 0.5, center: Vector3.Zero() },
    scene,
  )
  const run = (frames) => {
    for (let i = 0; i < frames; i++) scene.render()
    expect(errors).toEqual([])
  }
  return { scene, terrain, ball, body, run }
}

test.each([
  ['by the camera', 0, {}],
  ['far beyond what is meshed', 900, {}],
  ['in a right-handed scene', 0, { rightHanded: true }],
])('a body spawned in frame 0 %s rests on the ground', (_, x, options) => {
  const { scene, ball, body, run } = dropBall(x, options)
  body.setLinearVelocity(new Vector3(0, -30, 0))
  run(90)
  expect(ball.position.y).toBeCloseTo(0.7, 1)
  expect(scene.getPhysicsEngine().getBodies().length).toBeLessThan(8)
})

test('a body at rest falls into a hole that is dug under it', () => {
  const { terrain, ball, run } = dropBall(4)
  run(200)
  terrain.dig({ center: { x: 4, y: 0, z: 0.3 }, size: 4 })
  run(120)
  expect(ball.position.y).toBeCloseTo(-1.5, 1)
})

test('thin instances rest on the ground, however far they are from their root', () => {
  const { body, run } = dropBall(0, {}, [0, 30, 60])
  run(90)
  for (const instance of [0, 1, 2]) expect(body.getObjectCenterWorld(instance).y).toBeCloseTo(0.7, 1)
})

test.each([
  ['a body', []],
  ['a thin instance', [-20, 4]],
])('%s at rest that is filled over comes out on top', (_, instancesAt) => {
  const { terrain, body, run } = dropBall(4, {}, instancesAt)
  run(200)
  terrain.fill({ center: { x: 4, y: 0, z: 0.3 }, size: { x: 12, y: 6, z: 12 } })
  run(120)
  expect(body.getObjectCenterWorld(instancesAt.length - 1).y).toBeCloseTo(3.5, 1)
})
