import { hypertextures } from 'mesoscape'
import { expect, test } from 'vitest'
import { BLACK, CUBES } from '../../support/media.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'

const CLOUD = { Hypertexture: { ...hypertextures.cloud, body: 'sphere', shading: 'none' } }

onEachBackEnd('the budget', (open) => {
  test('holds in every frame while the camera flies into a crowd', async () => {
    const stage = await open({ size: 96 })
    for (let i = 0; i < 9; i++)
      stage.spawn({
        ...(i % 2 ? CLOUD : { VolumeSplat: { shading: 'none' } }),
        Transform: { position: [(i % 3) - 1, Math.floor(i / 3) - 1, i % 2] },
      })
    await stage.shoot()
    const budget = (await stage.meso.countSamples()) / 4
    stage.meso.budget.samplesPerFrame = budget
    for (let z = -3; z < 0.2; z += 0.25) {
      stage.look([0, 0, z], [0, 0, 5])
      expect(await stage.meso.countSamples(), `at z = ${z}`).toSatisfy(
        (count) => count <= 1.1 * budget && count > 0.1 * budget,
      )
    }
  })

  test.each([
    ['still', 0],
    ['moving', 0.01],
  ])('is used, by nine sponges on a quarter of their samples in a %s view', async (_name, speed) => {
    const stage = await open({ size: 128 })
    for (let i = 0; i < 9; i++)
      stage.spawn({
        Hypertexture: { ...hypertextures.sponge, seed: i },
        Transform: { position: [0.8 * ((i % 3) - 1), 0.8 * (Math.floor(i / 3) - 1), 0], scale: 0.75 },
      })
    await stage.shoot()
    const budget = (await stage.meso.countSamples()) / 4
    stage.meso.budget.samplesPerFrame = budget
    for (let frame = 0; frame < 6; frame++) {
      stage.look([speed * frame, 0, -3])
      expect((await stage.meso.countSamples()) / budget).toSatisfy((share) => share >= 0.8 && share <= 1.1)
    }
  })

  test('lets a still view converge to full quality, and leaves no trail after a move', async () => {
    const stage = await open({ size: 48 })
    const eid = stage.spawn({ Hypertexture: { ...hypertextures.cloud, body: 'sphere' }, Transform: { scale: 2 } })
    const light = stage.spawn({ Light: { type: 'point' }, Transform: { position: [3, 0, -2] } })
    const after = (frames) => Array.from({ length: frames }, stage.render).at(-1)
    const [full, count] = [await stage.shoot(), await stage.meso.countSamples()]
    stage.meso.budget.samplesPerFrame = count / 4
    stage.Transform.position[light] = [-3, 0, -2]
    after(8)
    stage.Transform.position[light] = [3, 0, -2]
    const leftOf = (picture) => Picture.from({ width: 24, height: 48 }, (x, y) => picture.at(x, y))
    expectColor(leftOf(after(4)).mean, leftOf(full).mean)
    expect(after(24).difference(full).psnr).toBeGreaterThan(42)
    stage.Transform.position[eid] = [2, 0, 0]
    expect(leftOf(after(4)).coverage()).toBe(0)
  })

  test('follows priorities and pinned rates, and says when it cannot be kept', async () => {
    const { meso, spawn, shoot, render, SamplingRate } = await open({ size: 96 })
    const [plain, favoured] = [1, 9].map((priority) =>
      spawn({ ...CLOUD, SamplingRate: { priority }, Transform: { position: [priority > 1 ? 0.7 : -0.7, 0, 0] } }),
    )
    await shoot()
    meso.budget.samplesPerFrame = (await meso.countSamples()) / 5
    render()
    expect(meso.stats.entities.get(favoured).samples).toBeGreaterThan(1.5 * meso.stats.entities.get(plain).samples)
    SamplingRate.resolution[plain] = 1
    meso.budget.samplesPerFrame = 1
    expect(render().coverage()).toBeGreaterThan(0.05)
    expect(meso.stats.entities.get(plain).resolution).toBe(1)
    expect(meso.stats.reason).toContain('more samples than the budget has')
    expect(() => Object.assign(meso.budget, { samplesPerFrame: 0 })).toThrow('must be above 0')
  })

  test('wins quality back by degrees when it is raised, with no pop', async () => {
    const { meso, spawn, shoot, render, look } = await open({ size: 64 })
    const eid = spawn({ ...CLOUD, Transform: { scale: 2 } })
    await shoot()
    const full = await meso.countSamples()
    meso.budget.samplesPerFrame = full / 12
    const frames = Array.from({ length: 20 }, (_, frame) => {
      if (frame === 4) meso.budget.samplesPerFrame = 4 * full
      look([0, 0, -3 - 1e-4 * frame])
      return { picture: render(), ...meso.stats.entities.get(eid) }
    }).slice(1)
    expect([frames[0].resolution < 0.6, frames.at(-1).resolution]).toEqual([true, 1])
    const changes = frames.slice(1).map(({ picture }, i) => picture.difference(frames[i].picture).mean)
    expect(Math.max(...changes.slice(2)), 'no more than the picture changed before').toBeLessThan(
      1.1 * Math.max(...changes.slice(0, 2)),
    )
    expect(Math.max(...frames.slice(1).map(({ resolution }, i) => resolution / frames[i].resolution))).toBeLessThan(
      1.25,
    )
  })

  test('shows a heat map only where samples are taken', async () => {
    const { meso, spawn, shoot, scene } = await open({ size: 17 })
    spawn(CUBES.VolumeSplat(scene, 1))
    meso.heatMap = true
    const picture = await shoot()
    expect([Math.max(...picture.center) > 0.3, picture.at(0, 0)]).toEqual([true, BLACK])
  })
})
