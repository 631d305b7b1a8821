import { densities, hypertextures } from 'mesoscape'
import { expect, test } from 'vitest'
import { countWork } from '../../support/counters.ts'
import { onEachBackEnd } from '../../support/onEach.ts'

/** Two round rooms with 12 units of rock between them, and in the eastern one a rock of its own. */
const TWO_ROOMS = {
  density: densities.subtraction([
    densities.constant(1),
    densities.union([0, 20].map((x) => densities.sphere({ center: [x, 0, 0], radius: 4 }))),
  ]),
  rocks: [{ name: 'west' }, { name: 'east', where: densities.plane({ normal: [-1, 0, 0], offset: -10 }) }],
  viewDistance: 32,
}
const LIGHT = { type: 'ambient', intensity: 1 }

async function workOf(stage) {
  await stage.shoot()
  return countWork(stage.engine, stage.frame)
}

onEachBackEnd('what rock hides', (open) => {
  test.each([
    ['growth', { Hypertexture: { ...hypertextures.moss, body: { type: 'terrain', rocks: ['east'], range: 30 } } }],
    ['props', { Scatter: { on: 'any', rocks: ['east'], spacing: 0.6, color: [0, 1, 0], viewDistance: 32 } }],
  ])('takes no draw for %s, which shows at once from its own room', async (_, components) => {
    const stage = await open({ size: 32 })
    stage.spawn({ IsoTerrain: TWO_ROOMS, Light: LIGHT })
    stage.look([0, 0, 0], [20, -1, 0])
    const bare = await workOf(stage)
    stage.spawn(components)
    expect((await workOf(stage)).draws).toBe(bare.draws)
    stage.look([18, 0, 0], [24, -1, 0])
    expect((await stage.shoot()).coverage(([red, green]) => green > 1.2 * red)).toBeGreaterThan(0.05)
  })

  test('changes no pixel of a cave with growth and props, whichever way the camera turns', async () => {
    const stage = await open({ size: 48 })
    const density = densities.caves({ seed: 7 })
    const cave = stage.spawn({ IsoTerrain: { density, viewDistance: 24 }, Light: LIGHT })
    const body = { type: 'terrain', where: densities.noise({ frequency: 0.1, amplitude: 4 }) }
    stage.spawn({ Hypertexture: { ...hypertextures.moss, unit: 4, antialias: false, body } })
    stage.spawn({ Scatter: { on: 'any', spacing: 1, color: [1, 0, 0] } })
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    stage.look([0, 0, 0], [0, 0, 1])
    await stage.shoot()
    const turn = () =>
      [0, 1, 2, 3, 4, 5].map((angle) => {
        stage.look([0, 0, 0], [Math.sin(angle), -0.2, Math.cos(angle)])
        return { picture: stage.render(), indices: stage.scene.getActiveIndices() }
      })
    const culled = turn()
    // Rock that the game draws in its own way hides nothing.
    for (const mesh of stage.meso.terrain(cave).meshes) mesh.onBeforeDrawObservable.add(() => {})
    const whole = turn()
    expect(Math.max(...culled.map(({ picture }, i) => picture.difference(whole[i].picture).mean))).toBeLessThan(0.3)
    expect(culled[0].indices).toBeLessThan(whole[0].indices)
  })
})
