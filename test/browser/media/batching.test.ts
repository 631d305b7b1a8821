import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js'
import { removeEntity } from 'bitecs'
import { hypertextures } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { countWork } from '../../support/counters.ts'
import { CUBES, createWall, uniform } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { createEngine } from '../../support/stage.ts'

const SUN = { Light: { type: 'directional', direction: [0.5, -0.7, 0.5] } }

onEachBackEnd('many media', (open, backEnd) => {
  test('1,000 of two presets take a few draws, and all show', async () => {
    const stage = await open({ width: 200, height: 125 })
    const placeOf = (i) => [(i % 40) - 19.5, Math.floor(i / 40) - 12, 0]
    stage.spawn({ Light: { type: 'ambient', intensity: 1 } })
    stage.look([0, 0, -12.5 / Math.tan(stage.camera.fov / 2)])
    for (let i = 0; i < 1000; i++)
      stage.spawn({
        Transform: { position: placeOf(i), rotation: [i, 2 * i, 0], scale: 0.7 },
        Hypertexture: { ...hypertextures[i % 2 ? 'cloud' : 'moss'], seed: i },
      })
    const picture = await stage.shoot()
    expect((await countWork(stage.engine, stage.frame)).draws).toBeLessThanOrEqual(8)
    const missing = Array.from({ length: 1000 }, (_, i) => picture.at(5 * (i % 40) + 2, 5 * Math.floor(i / 40) + 2))
    expect(missing.filter((color) => Math.max(...color) < 0.02)).toEqual([])
  })

  test.each(['sponge', 'fire'])('each %s of a batch keeps its seed, pose and hull', async (preset) => {
    const stage = await open({ size: 72, autoUpdate: false })
    const source = CreateTorus('torus', { thickness: 0.6 }, stage.scene)
    const parts = [0, 1, 2, 3].map((i) => ({
      Transform: {
        position: [1.1 * (i % 2) - 0.55, 1.1 * (i >> 1) - 0.55, 0],
        rotation: [1 + i, i, 0],
        scale: [i === 2 ? -1 : 1, 1, 1],
      },
      Model: { source: source.clone('copy'), size: 0.7 },
      Hypertexture: { ...hypertextures[preset], seed: 7 * i },
    }))
    source.setEnabled(false)
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    stage.spawn(SUN)
    const eids = parts.map(stage.spawn)
    const together = await stage.shoot()
    const { draws } = await countWork(stage.engine, stage.frame)
    const alone = eids.map((shown) => {
      for (const eid of eids) stage.meso.node(eid).setEnabled(eid === shown)
      return stage.render()
    })
    const sum = Picture.from(together, (x, y) =>
      [0, 1, 2].map((c) => alone.reduce((all, each) => all + each.at(x, y)[c], 0)),
    )
    expect(Math.min(...alone.map((each) => each.coverage()))).toBeGreaterThan(0.01)
    expect(together.difference(sum).max).toBeLessThanOrEqual(8)
    expect(draws).toBeLessThanOrEqual(5)
  })

  test('a batch is blended from far to near, round the glass between its media', async () => {
    const stage = await open({ size: 17 })
    for (const z of [3, 0, 4.5, 1.5])
      stage.spawn({
        Transform: { position: [0, 0, z] },
        Hypertexture: { layers: [], transfer: uniform(0.5, [1, 0, 0]), shading: 'none' },
      })
    createWall(stage.scene, 2.25, [0, 1, 0], { alpha: 0.5 })
    const kept = Math.exp(-1)
    expectColor((await stage.shoot()).center, [1 - kept + 0.5 * kept * (1 - kept), 0.5 * kept, 0])
  })

  test('media that have no room in the history are upsampled all the same, and memory stops growing', async () => {
    const stage = await open({ size: 512 })
    let placed = 0
    const addFillers = (count) => {
      for (let i = 0; i < count; i++)
        stage.spawn({
          Transform: { position: [0, 0, 1.1 * placed++], scale: [40, 40, 1] },
          ...CUBES.VolumeSplat(stage.scene, 40 * 0.05, [0, 0, 0]),
          SamplingRate: { resolution: 1 / 16 },
        })
    }
    stage.scene.clearColor.set(1, 1, 1, 1)
    addFillers(9)
    await stage.shoot()
    await stage.shoot()
    const before = stage.meso.stats.gpuBytes
    addFillers(3)
    expectColor((await stage.shoot()).center, grey(Math.exp(-12 * 0.05)), 0.03)
    expect(stage.meso.stats.gpuBytes).toBeLessThan(1.05 * before)
  })

  test('whenReady compiles at most eight programs for a moss ball, and its first frame compiles none', async () => {
    const engine = await createEngine(backEnd)
    onTestFinished(() => engine.dispose())
    const stage = await open({ size: 16, engine })
    stage.spawn(SUN)
    stage.spawn({ Hypertexture: hypertextures.moss })
    expect((await countWork(engine, stage.meso.whenReady)).compiles).toSatisfy((count) => count > 0 && count <= 8)
    expect((await countWork(engine, stage.frame)).compiles).toBe(0)
  })

  test('a fire that comes to touch a cloud compiles nothing, and the cloud stays', async () => {
    const stage = await open({ size: 48 })
    stage.spawn(SUN)
    stage.spawn({ Transform: { position: [-0.6, 0, 0] }, Hypertexture: hypertextures.cloud })
    const fire = stage.spawn({ Transform: { position: [0.9, 0, 0] }, Hypertexture: hypertextures.fire })
    const apart = (await stage.shoot()).at(11, 24)
    stage.Transform.position[fire] = [0.1, 0, 0]
    const { compiles } = await countWork(stage.engine, () => expectColor(stage.render().at(11, 24), apart, 0.05))
    expect(Math.max(...apart)).toBeGreaterThan(0.05)
    expect(compiles).toBe(0)
  })

  test('the old picture stays while another variant compiles', async () => {
    const stage = await open({ size: 9 })
    const eid = stage.spawn({ Hypertexture: { layers: [], transfer: uniform(9, [1, 0, 0]), shading: 'none' } })
    expectColor((await stage.shoot()).center, [1, 0, 0])
    const { createEffect } = stage.engine
    const slow = []
    stage.engine.createEffect = (...given) => {
      const effect = createEffect.apply(stage.engine, given)
      slow.push(Object.assign(effect, { isReady: () => false }))
      return effect
    }
    stage.add(eid, { Hypertexture: { speed: 1, transfer: uniform(9, [0, 0, 1]) } })
    const meanwhile = [stage.render(), stage.render()]
    Reflect.deleteProperty(stage.engine, 'createEffect')
    for (const effect of slow) Reflect.deleteProperty(effect, 'isReady')
    expect(slow).toHaveLength(1)
    for (const { center } of meanwhile) expectColor(center, [1, 0, 0])
    expectColor((await stage.shoot()).center, [0, 0, 1])
  })

  test.each([
    ['frozen active meshes', (scene) => new Promise((resolve) => scene.freezeActiveMeshes(false, resolve))],
    ['an aggressive performance priority', (scene) => Object.assign(scene, { performancePriority: 2 })],
  ])('media come and go under %s', async (_name, tune) => {
    const stage = await open({ size: 9 })
    createWall(stage.scene, 2, [0, 0, 1])
    await stage.shoot()
    await tune(stage.scene)
    stage.render()
    const eid = stage.spawn({ Hypertexture: { layers: [], transfer: uniform(1, [1, 0, 0]), shading: 'none' } })
    for (let frame = 0; frame < 3; frame++) expectColor((await stage.shoot()).center, [1 - 1 / Math.E, 0, 1 / Math.E])
    removeEntity(stage.world, eid)
    expectColor((await stage.shoot()).center, [0, 0, 1])
  })
})
