import { addComponent, addEntity, removeEntity } from 'bitecs'
import { densities, hypertextures, materials } from 'mesoscape'
import { expect, test, vi } from 'vitest'
import { nrrd, twoSquaresGlb } from '../support/files.ts'
import { census, join } from '../support/game.ts'
import { onEachBackEnd } from '../support/onEach.ts'

const urlOf = (bytes) => URL.createObjectURL(new Blob([bytes]))
const volumeUrl = () =>
  urlOf(nrrd({ type: 'uchar', dimension: 3, sizes: '2 2 2', encoding: 'text' }, '0 9 9 9 9 9 9 9'))
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

const everything = () => [
  { Model: { source: urlOf(twoSquaresGlb()) }, ProceduralMaterial: materials.oak },
  { Model: { source: urlOf(twoSquaresGlb()) }, Hypertexture: hypertextures.sponge },
  { VolumeSplat: { volume: volumeUrl() }, Light: {}, Fog: {} },
  { IsoTerrain: { density: densities.sphere({ center: [8, 8, 8], radius: 2 }), viewDistance: 8 } },
]

onEachBackEnd('entities', (open) => {
  /** A stage whose one-off resources, such as the marching passes, have been made. */
  async function openWarm() {
    const stage = await open({ size: 16 })
    const ids = everything().map(stage.spawn)
    await stage.shoot()
    for (const eid of ids) removeEntity(stage.world, eid)
    stage.render()
    return stage
  }

  test.each(['Model', 'ProceduralMaterial', 'Hypertexture', 'VolumeSplat', 'IsoTerrain'])(
    'a bare %s shows something',
    async (name) => {
      const stage = await open({ size: 24 })
      for (const component of [stage.Light, stage[name]]) addComponent(stage.world, addEntity(stage.world), component)
      expect((await stage.shoot()).coverage()).toBeGreaterThan(0.05)
      expect(stage.errors).toEqual([])
    },
  )

  test('removing and re-adding 1,000 in one frame inherits no values and leaks nothing', async () => {
    const stage = await openWarm()
    const { world, scene, Transform, Hypertexture, VolumeSplat } = stage
    const empty = census(scene)
    const kinds = [Hypertexture, VolumeSplat]
    const old = Array.from({ length: 1000 }, (_, i) =>
      stage.spawn({
        Transform: { position: [0, 0, -50] },
        ...(i % 2 ? { VolumeSplat: { size: 9 } } : { Hypertexture: { seed: 9 } }),
      }),
    )
    await stage.shoot()
    const full = census(scene)

    stage.look([0, 0, -3], [0, 0, -9])
    for (const eid of old) removeEntity(world, eid)
    const fresh = old.map(() => addEntity(world))
    for (const eid of fresh)
      for (const component of [Transform, kinds[1 - (eid % 2)]]) addComponent(world, eid, component)
    expect(new Set(fresh)).toEqual(new Set(old))
    expect(
      new Set(
        fresh.map((eid) => `${Transform.position[eid]} ${VolumeSplat.size[eid] ?? 1} ${Hypertexture.seed[eid] ?? 0}`),
      ),
    ).toEqual(new Set(['0,0,0 1 0']))
    await stage.shoot()
    expect(census(scene)).toEqual(full)

    for (const eid of fresh) removeEntity(world, eid)
    stage.render()
    expect(census(scene)).toEqual(empty)
  })

  test('removing one while it loads leaves no mesh, error or late result behind', async () => {
    const stage = await openWarm()
    const empty = census(stage.scene)
    for (const ms of [0, 2, 10, 40]) {
      const ids = [...everything(), { Model: { source: '/data/missing.glb' } }].map(stage.spawn)
      stage.frame()
      if (ms > 0) removeEntity(stage.world, ids.pop())
      if (ms > 0) await pause(ms)
      for (const eid of ids) removeEntity(stage.world, eid)
      stage.frame()
    }
    await pause(300)
    expect((await stage.shoot()).coverage()).toBe(0)
    expect(census(stage.scene)).toEqual(empty)
    expect(stage.errors).toEqual([])
  })

  test('fifty create and dispose cycles all load, and leave nothing', async () => {
    const stage = await openWarm()
    const empty = census(stage.scene)
    const [started, stopped] = [new Set(), vi.spyOn(Worker.prototype, 'terminate')]
    const posted = vi.spyOn(Worker.prototype, 'postMessage')
    const volume = volumeUrl()
    for (let cycle = 0; cycle < 50; cycle++) {
      const { meso, spawn } = join(stage.scene)
      spawn({ VolumeSplat: { volume, shading: 'none' } })
      await meso.whenReady()
      expect(stage.render().coverage()).toBeGreaterThan(0.1)
      meso.dispose()
    }
    for (const worker of posted.mock.contexts) started.add(worker)
    expect(new Set(stopped.mock.contexts)).toEqual(started)
    expect(census(stage.scene)).toEqual(empty)
    for (const spy of [stopped, posted]) spy.mockRestore()
  })

  test.each([
    ['Model', 'source'],
    ['VolumeSplat', 'volume'],
  ])('a %s with a missing URL is named, and the rest keeps rendering', async (component, field) => {
    const stage = await open({ size: 16 })
    const broken = stage.spawn({ [component]: { [field]: '/data/missing.bin' } })
    stage.spawn({ VolumeSplat: { shading: 'none' } })
    await expect(stage.meso.whenReady()).rejects.toThrow(
      new RegExp(`${component} on entity ${broken}: ${field}.*missing.bin.*404`),
    )
    expect(stage.errors).toMatchObject([{ entity: broken, component, field }])
    expect(stage.render().coverage()).toBeGreaterThan(0.03)
    stage[component][field][broken] = null
    await stage.meso.whenReady()
  })
})
