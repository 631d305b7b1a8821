import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js'
import { ParticleSystem } from '@babylonjs/core/Particles/particleSystem.js'
import { PassPostProcess } from '@babylonjs/core/PostProcesses/passPostProcess.js'
import { removeEntity } from 'bitecs'
import { densities } from 'mesoscape'
import { mountPanel } from 'mesoscape/panel'
import { expect, onTestFinished, test } from 'vitest'
import { countWork } from '../../support/counters.ts'
import { GRAPHS } from '../../support/frameGraphs.ts'
import { census } from '../../support/game.ts'
import { openHeadless } from '../../support/headless.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'
import { createEngine } from '../../support/stage.ts'

const COLOR = [0.5, 0.8, 0.9]
/** Beer–Lambert, as it shows on screen. Head on, the surface reflects 2% of the light. */
const through = (path, share = 0.98) => COLOR.map((part) => share ** (1 / 2.2) * part ** (path / 2))

function white(scene) {
  const material = Object.assign(new StandardMaterial('white', scene), { disableLighting: true })
  material.emissiveColor.set(1, 1, 1)
  return material
}

/** A still pool in the dark, seen from above, over a white bed that is 3 deep. */
function fillPool({ scene, spawn, look }, x = 0) {
  Object.assign(CreateGround('bed', { width: 40, height: 40 }, scene), { material: white(scene) }).position.set(
    x,
    -3,
    0,
  )
  look([x, 2, -0.01], [x, 0, 0])
  return spawn({ Water: { color: COLOR, clarity: 2, ripples: 0 }, Transform: { position: [x, 0, 0] } })
}

onEachBackEnd('Water', (open, backEnd) => {
  test('absorbs by the length of the ray in it, from above and from within, and frees what it made', async () => {
    const stage = await open()
    const pool = fillPool(stage)
    expectColor((await stage.shoot()).center, through(3))
    stage.look([0, -2, -0.01], [0, -3, 0])
    stage.frame()
    expectColor((await stage.shoot()).center, through(1, 1))
    const { gpuTextures } = census(stage.scene)
    removeEntity(stage.world, pool)
    expect(census(stage.scene).meshes).toBe(1)
    expect(census(stage.scene).gpuTextures).toBeLessThanOrEqual(gpuTextures - 2)
  })

  const SETUPS = {
    'a multisampled post-process': ({ camera, engine }) => {
      // Without an engine, Babylon compiles it for whichever was made last.
      const pass = Object.assign(new PassPostProcess('pass', 1, camera, undefined, engine), { samples: 4 })
      return expect.poll(() => pass.isReady(), { timeout: 20_000 }).toBe(true)
    },
    'a viewport': ({ camera }) => Object.assign(camera, { viewport: new Viewport(0.25, 0.3, 0.5, 0.7) }),
    'a frame graph': async (stage) =>
      Object.assign(stage.scene, { frameGraph: await GRAPHS['a hand-built graph'](stage) }),
  }
  test.each(Object.keys(SETUPS))('does so with %s, right-handed', async (name) => {
    const stage = await open({ rightHanded: true })
    fillPool(stage)
    await stage.shoot()
    await SETUPS[name](stage)
    await stage.shoot()
    expectColor((await stage.shoot()).center, through(3), 3 / 255)
  })

  test('does so under a floating origin, where props show too', async () => {
    const engine = await createEngine(backEnd, { useLargeWorldRendering: true, antialias: true })
    onTestFinished(() => engine.dispose())
    const stage = await open({ engine })
    const pool = fillPool(stage, 1e5)
    expectColor((await stage.shoot()).center, through(3))
    removeEntity(stage.world, pool)
    const IsoTerrain = { density: densities.plane({ offset: -1.1 }), viewDistance: 8 }
    stage.spawn({ IsoTerrain, Scatter: { color: [1, 0, 0], emission: 1, spacing: 0.5, size: [1, 1] } })
    expect((await stage.shoot()).coverage(([red]) => red > 0.3)).toBeGreaterThan(0.8)
  })

  test('does not tint a particle in front of it, and twenty pools take the work of one', async () => {
    const stage = await open()
    fillPool(stage)
    const sparks = Object.assign(new ParticleSystem('sparks', 1, stage.scene), {
      ...{
        emitter: new Vector3(0, 1, 0),
        manualEmitCount: 1,
        minEmitPower: 0,
        maxEmitPower: 0,
        minLifeTime: 99,
        maxLifeTime: 99,
      },
      ...{
        color1: new Color4(1, 0, 0, 1),
        color2: new Color4(1, 0, 0, 1),
        blendMode: ParticleSystem.BLENDMODE_STANDARD,
      },
      particleTexture: RawTexture.CreateRGBATexture(new Uint8Array(4).fill(255), 1, 1, stage.scene),
    })
    sparks.createPointEmitter(Vector3.Zero(), Vector3.Zero())
    sparks.start()
    await stage.shoot()
    expectColor((await stage.shoot()).center, [1, 0, 0], 0.03)
    const one = await countWork(stage.engine, stage.frame)
    const ground = stage.spawn({ IsoTerrain: { density: densities.constant(-1), viewDistance: 1, edgeFade: 0 } })
    for (let i = 1; i < 20; i++)
      stage.spawn({ Water: { size: 1, terrain: ground }, Transform: { position: [i / 9, 0.1, 0] } })
    await stage.shoot()
    expect(await countWork(stage.engine, stage.frame)).toEqual(one)
  })
})

onEachBackEnd('Scatter', (open) => {
  test("a model's props grow in, and the game's mesh, whose material they share, stays as it is", async () => {
    const stage = await open({ autoUpdate: false })
    const model = Object.assign(CreateBox('crate', {}, stage.scene), { material: white(stage.scene) })
    const ground = stage.spawn({ IsoTerrain: { density: densities.plane({ offset: -1.1 }), viewDistance: 12 } })
    const alone = (await stage.shoot()).coverage()
    stage.add(ground, { Scatter: { model, size: [0.6, 0.6] } })
    const grown = (await stage.shoot()).coverage()
    const props = stage.meso.props(ground)
    for (const { id } of props.near(Vector3.Zero(), 99)) props.remove(id)
    await stage.shoot()
    stage.Scatter.removed[ground] = []
    const after = (seconds) => [stage.meso.update(seconds), stage.render().coverage()][1]
    const [young, half] = [after(0.001), after(0.25)]
    expect(young).toBeCloseTo(alone, 2)
    expect(half).toBeGreaterThan(alone)
    expect(half).toBeLessThan(grown)
    expect((await stage.shoot()).coverage()).toBe(grown)
  })
})

test('the panel shows Water, Scatter and Biomes', () => {
  const { meso, spawn } = openHeadless()
  const panel = mountPanel(meso)
  onTestFinished(() => panel.dispose())
  panel.selected = spawn({ Water: { terrain: 1 }, Scatter: { size: [1, 2], rocks: ['rock'] }, Biomes: {} })
  for (const field of ['clarity', 'clumping', 'mood']) expect(panel.element.textContent).toContain(field)
})
