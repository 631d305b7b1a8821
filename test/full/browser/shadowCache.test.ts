import '@babylonjs/core/Meshes/instancedMesh.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { describe, expect, onTestFinished, test } from 'vitest'
import { GRAPHS } from '../../support/frameGraphs.ts'
import { BLACK, createSkinnedBall, uniform, WHITE } from '../../support/media.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'
import { addLamp, countMapDraws, createScreen } from '../../support/shadows.ts'
import { createEngine, loseContext } from '../../support/stage.ts'

const BALL = { layers: [], transfer: uniform(1e5, WHITE), specular: 0, selfShadow: 0 }

async function settle(stage) {
  for (let frame = 0; frame < 3; frame++) await stage.shoot()
}

/** The maps that are drawn in three frames. */
const drawsOf = ({ scene, frame }) => countMapDraws(scene, () => [frame(), frame(), frame()])
const isShaded = (stage) => stage.render().center[0] < 0.02

onEachBackEnd('a shadow map', (open, backEnd) => {
  async function openLit(type, options = {}) {
    const stage = await open({ size: 33, ...options })
    const wall = createScreen(stage.scene)
    const lamp = addLamp(stage, type)
    await settle(stage)
    return { ...stage, ...lamp, wall }
  }

  test.each(['point', 'spot', 'directional'])('of a %s light is drawn once for each change', async (type) => {
    const stage = await openLit(type)
    const { box, eid, Light, Transform, scene } = stage
    const far = CreateBox('far', {}, scene)
    far.position.x = 80
    await settle(stage)
    expect([drawsOf(stage), isShaded(stage)]).toEqual([0, true])

    Light.color[eid] = [1, 0.5, 0]
    Light.flicker[eid] = 0.3
    Transform.position[eid] = [2, 0, -1]
    far.position.x = 70
    expect(drawsOf(stage)).toBe(0)

    const changes = [
      [false, () => box.position.set(1, 1, 0)],
      [true, () => box.position.set(1, 0, 0)],
      [false, () => box.setEnabled(false)],
      [true, () => box.setEnabled(true)],
      [true, () => Object.assign(Light.range, { [eid]: 7 })],
      [false, () => box.dispose()],
    ]
    for (const [shaded, change] of changes) {
      change()
      expect(countMapDraws(scene, () => expect(isShaded(stage), String(change)).toBe(shaded))).toBe(1)
      expect(drawsOf(stage)).toBe(0)
    }
  })

  test('follows a light that the game moves after the update, in the same frame', async () => {
    const stage = await openLit('spot')
    stage.scene.onBeforeRenderObservable.addOnce(() => stage.meso.node(stage.eid).position.set(2, 1, -1))
    expect(isShaded(stage)).toBe(false)
  })

  test('follows vertices, thin instances and instances, and rests between their changes', async () => {
    const stage = await openLit('spot')
    const { box } = stage
    const expectShade = async (shaded) => {
      await settle(stage)
      expect([isShaded(stage), drawsOf(stage)]).toEqual([shaded, 0])
    }
    const positions = Array.from(box.getVerticesData('position'))
    const raised = positions.map((part, i) => part + Number(i % 3 === 1))
    box.setVerticesData('position', raised, true)
    await expectShade(false)
    box.updateVerticesData('position', positions)
    await expectShade(true)

    const thin = CreateBox('thin', { size: 0.4 }, stage.scene)
    box.position.y = 1
    thin.thinInstanceAdd(Matrix.Translation(1, -1, 0))
    await expectShade(false)
    thin.thinInstanceSetMatrixAt(0, Matrix.Translation(1, 0, 0))
    await expectShade(true)
    thin.dispose()

    const instance = box.createInstance('instance')
    await expectShade(false)
    instance.position.y = 0
    await expectShade(true)
  })

  test('follows a bone', async () => {
    const stage = await openLit('spot')
    const { mesh, bone } = createSkinnedBall(stage.scene)
    stage.box.dispose()
    mesh.position.x = 1
    await settle(stage)
    expect(isShaded(stage)).toBe(true)
    bone.setPosition(bone.position.clone().set(0, 2, 0))
    expect(isShaded(stage)).toBe(false)
  })

  test('follows opaque media, and ignores translucent ones', async () => {
    const stage = await openLit('spot')
    const { spawn, Transform, Hypertexture } = stage
    stage.box.dispose()
    const ball = spawn({ Transform: { position: [1, 0, 0], scale: 0.6 }, Hypertexture: BALL })
    const cloud = spawn({
      Transform: { position: [-1, 1, 0] },
      Hypertexture: { ...BALL, transfer: uniform(1), speed: 1 },
    })
    await settle(stage)
    Transform.position[cloud] = [-1, 1.1, 0]
    expect([drawsOf(stage), isShaded(stage)]).toEqual([0, true])
    Transform.position[ball] = [1, 1, 0]
    expect([drawsOf(stage), isShaded(stage)]).toEqual([1, false])
    Hypertexture.speed[ball] = 1
    await settle(stage)
    expect(drawsOf(stage)).toBe(3)
  })

  test.each(['point', 'spot'])(
    'of a %s light that rests shades a medium that comes later, with no whenReady',
    async (type) => {
      const engine = await createEngine(backEnd)
      const stage = await openLit(type, { engine })
      onTestFinished(async () => {
        await stage.dispose()
        engine.dispose()
      })
      stage.wall.dispose()
      stage.scene.clearColor.set(0, 0, 1, 1)
      stage.spawn({ Transform: { position: [0, 0, 1.2], scale: 0.4 }, Hypertexture: BALL })
      await expect.poll(() => Math.max(...stage.render().center), { timeout: 20_000, interval: 20 }).toBeLessThan(0.02)
      await settle(stage)
      expect(drawsOf(stage)).toBe(0)

      await loseContext(engine)
      await settle(stage)
      expectColor(stage.render().center, BLACK)
      stage.box.position.y = 1
      expect(stage.render().center[0]).toBeGreaterThan(0.2)
    },
  )

  describe.each(Object.entries(GRAPHS))('under %s', (_name, build) => {
    test('rests too, and follows a caster', async () => {
      const stage = await openLit('spot')
      const graph = await build(stage)
      stage.scene.frameGraph = graph
      onTestFinished(() => graph.dispose())
      await settle(stage)
      await graph.whenReadyAsync()
      await settle(stage)
      expect([drawsOf(stage), isShaded(stage), stage.render().coverage() > 0.3]).toEqual([0, true, true])
      stage.box.position.y = 1
      expect([isShaded(stage), drawsOf(stage)]).toEqual([false, 0])
    })
  })
})
