import { removeEntity } from 'bitecs'
import { densities, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { sceneLightsOf } from '../../../src/systems/light/sceneLights.ts'
import { countWork } from '../../support/counters.ts'
import { join } from '../../support/game.ts'
import { uniform, WHITE } from '../../support/media.ts'
import { onEachBackEnd } from '../../support/onEach.ts'
import { addLamp, countMapDraws, createScreen } from '../../support/shadows.ts'

const SPACING = 12
const IMAGE = { width: 4, height: 4, data: new Uint8Array(64).fill(200) }

const standInsOf = (scene) => [...sceneLightsOf(scene).standIns.keys()]
const ownLightOf = (scene, eid) => scene.getLightByName(`light ${eid}`)
/** The intensity that stand-ins carry at an entity's light. */
const lentOf = (scene, eid) =>
  standInsOf(scene)
    .filter(({ position }) => position.equals(ownLightOf(scene, eid).parent.position))
    .reduce((sum, { intensity }) => sum + intensity, 0)

onEachBackEnd('shared shadow maps', (open) => {
  /** Lamps along a wall, each out of the others' reach. */
  async function openRow(type, count) {
    const stage = await open({ size: 33, autoUpdate: false })
    const wall = createScreen(stage.scene)
    wall.scaling.x = 4
    const lamps = Array.from({ length: count }, (_, i) => addLamp(stage, type, SPACING * i))
    const standAt = (place) => stage.look([SPACING * place, 0, -3], [SPACING * place, 0, 1])
    await stage.shoot()
    return { ...stage, lamps, wall, standAt }
  }

  test.each([
    ['point', 3],
    ['spot', 2],
  ])('go to the nearest %s lights, and the others get a note', async (type, count) => {
    const { scene, meso, lamps, standAt, shoot, frame } = await openRow(type, 6)
    expect(standInsOf(scene)).toHaveLength(count)
    expect(lamps.filter(({ eid }) => ownLightOf(scene, eid).getShadowGenerator())).toEqual([])
    for (const place of [0, 5]) {
      standAt(place)
      const picture = await shoot()
      expect([picture.center[0] < 0.02, picture.coverage() > 0.3]).toEqual([true, true])
      const noted = lamps.map(({ eid }) => meso.stats.entities.get(eid).notes.length > 0)
      expect(noted).toEqual(lamps.map((_, i) => Math.abs(i - place) >= count))
    }
    await shoot()
    expect(countMapDraws(scene, () => [meso.update(0.5), frame()])).toBe(0)
  })

  test('fade over a third of a second, keep the sum of the light, and compile nothing', async () => {
    const { engine, scene, meso, lamps, standAt, frame } = await openRow('spot', 5)
    const [lights, first, last] = [[...scene.lights], lamps[0].eid, lamps[4].eid]
    const shares = []
    standAt(4)
    const work = await countWork(engine, () => {
      for (let i = 0; i < 9; i++) {
        meso.update(1 / 9)
        frame()
        shares.push([lentOf(scene, first), lentOf(scene, last)])
        for (const { eid } of lamps) expect(ownLightOf(scene, eid).intensity + lentOf(scene, eid)).toBeCloseTo(1, 9)
      }
    })
    const inThirds = (which) => shares.map((pair) => Math.round(3 * pair[which]))
    expect(inThirds(0)).toEqual([2, 1, 0, 0, 0, 0, 0, 0, 0])
    expect(inThirds(1)).toEqual([0, 0, 1, 2, 3, 3, 3, 3, 3])
    expect([work.compiles, scene.lights.every((light, i) => light === lights[i] && light.isEnabled())]).toEqual([
      0,
      true,
    ])
  })

  test('stay where they are while the viewer sways between two lights', async () => {
    const { scene, meso, lamps, standAt } = await openRow('spot', 5)
    const holdersAt = (place) => {
      standAt(place)
      meso.update(0)
      return lamps.flatMap(({ eid }, i) => (lentOf(scene, eid) > 0 ? [i] : []))
    }
    // Lamps 0 and 2 are equally far from the place 1 + 2 / 12.
    expect([1, 1.2, 1.4, 1.13, 0.9].map(holdersAt)).toEqual([
      [0, 1],
      [0, 1],
      [1, 2],
      [1, 2],
      [0, 1],
    ])
  })

  test('idle while few lights ask, and go when none does', async () => {
    const { scene, world, meso, lamps, frame, shoot } = await openRow('point', 5)
    const before = standInsOf(scene)
    for (const { eid } of lamps.slice(2)) removeEntity(world, eid)
    meso.node(lamps[1].eid).setEnabled(false)
    await shoot()
    expect(
      standInsOf(scene)
        .map((light, i) => light === before[i] && light.intensity)
        .sort(),
    ).toEqual([0, 0, 1])
    for (const { box } of lamps) box.position.y = 1
    expect(countMapDraws(scene, () => [meso.update(0.1), frame()])).toBe(1)
    for (const { eid } of lamps.slice(0, 2)) removeEntity(world, eid)
    meso.update(0.1)
    expect([scene.lights.length, scene.textures.filter(({ isRenderTarget }) => isRenderTarget).length]).toEqual([0, 0])
  })

  test('take over from maps of their own with no jump, and serve a second world and a later spot light', async () => {
    const stage = await openRow('point', 2)
    const { scene, meso, render } = stage
    const before = render()
    expect(standInsOf(scene)).toEqual([])
    sceneLightsOf(scene).isMany = true
    meso.update(0.01)
    expect(lentOf(scene, stage.lamps[0].eid)).toBe(1)
    expect((await stage.shoot()).difference(before).max).toBeLessThanOrEqual(2)

    const other = join(scene, { autoUpdate: false })
    addLamp({ ...other, scene }, 'spot', 3)
    await other.meso.whenReady()
    expect(standInsOf(scene).map(({ intensity }) => intensity)).toEqual([1, 1, 0, 1])
    other.meso.dispose()
    expect(standInsOf(scene)).toHaveLength(3)
  })

  test('shade media too, after a handover', async () => {
    const { spawn, wall, lamps, standAt, shoot } = await openRow('spot', 5)
    wall.dispose()
    const Hypertexture = { layers: [], transfer: uniform(1e5, WHITE), specular: 0, selfShadow: 0 }
    spawn({ Transform: { position: [4 * SPACING, 0, 1.2], scale: 0.4 }, Hypertexture })
    await shoot()
    standAt(4)
    await shoot()
    expect((await shoot()).center[0]).toBeLessThan(0.02)
    lamps[4].box.position.y = 1
    expect((await shoot()).center[0]).toBeGreaterThan(0.2)
  })

  test.each([
    ['five shadowed spots', 5, {}, false],
    ['four shadowed spots', 4, {}, false],
    ['four shadowed spots and triplanar maps', 4, { TriplanarMaps: { wall: { albedo: IMAGE } } }, false],
    [
      'three shadowed spots, a shadowed sun and triplanar maps',
      3,
      { TriplanarMaps: { wall: { albedo: IMAGE } } },
      true,
    ],
  ])('leave foggy limestone lit under %s', async (_name, count, maps, hasSun) => {
    const { spawn, look, shoot } = await open({ size: 24 })
    const bounds = { min: [-6, -3, -6], max: [6, 3, 6] }
    const IsoTerrain = { density: densities.plane(), bounds }
    spawn({ IsoTerrain, ProceduralMaterial: materials.limestone, Fog: { color: [0, 0, 0], density: 0.01 }, ...maps })
    const shadows = { shadows: true, shadowMapSize: 64 }
    if (hasSun) spawn({ Light: { type: 'directional', intensity: 0.01, ...shadows } })
    for (let i = 0; i < count; i++)
      spawn({ Transform: { position: [0.1 * i, 4, 0] }, Light: { type: 'spot', angle: 2.4, intensity: 2, ...shadows } })
    look([0, 3, -0.5])
    expect((await shoot()).coverage((color) => Math.max(...color) > 0.1)).toBeGreaterThan(0.9)
  })
})
