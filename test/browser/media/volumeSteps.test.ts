import { expect, test } from 'vitest'
import { WHITE } from '../../support/media.ts'
import { volumeOf } from '../../support/mesh.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'

const ramp = (from, extinction) => [
  { value: from, color: WHITE, extinction: 0 },
  { value: 1, color: WHITE, extinction },
]
const cube = (side, valueAt) => volumeOf([side, side, side], valueAt)
const depthOf = ([opacity]) => -Math.log(1 - opacity)

onEachBackEnd('the steps through a volume', (open) => {
  async function show(values, size = 17) {
    const stage = await open({ size, autoUpdate: false })
    const eid = stage.spawn({ VolumeSplat: { shading: 'none', ...values } })
    const set = (changes) => {
      stage.add(eid, { VolumeSplat: changes })
      return stage.shoot()
    }
    const wait = async (seconds) => {
      for (let i = 0; i < 4; i++) stage.meso.update(seconds / 4)
      await stage.meso.whenReady()
    }
    return { ...stage, eid, set, wait, picture: await stage.shoot() }
  }

  test('give one full slice its optical depth wherever it lies, from any side', async () => {
    const stage = await show({ transfer: ramp(0, 32) })
    for (const slice of [0, 1, 8, 13, 16, 31]) {
      stage.look([0, 0, -3])
      const picture = await stage.set({ volume: cube(32, (_x, _y, z) => Number(z === slice)) })
      expect(Math.abs(depthOf(picture.center) - 1), `slice ${slice}`).toBeLessThan(0.02)
    }
    await stage.set({ volume: cube(32, (x) => Number(x === 15)) })
    for (const from of [
      [3, 0, 0],
      [-2, 1, 2],
      [1.2, -0.4, -2.7],
    ]) {
      stage.look(from)
      const slant = Math.hypot(...from) / Math.abs(from[0])
      expectColor(stage.render().center, grey(1 - Math.exp(-slant)))
    }
  })

  test('keep the peak of a slice that only just shows, as a haze, a maximum and an isosurface', async () => {
    // A fifth of the slice's width of two voxels is above 0.8, at half of the extinction on average.
    const stage = await show({ volume: cube(32, (_x, _y, z) => Number(z === 13)), transfer: ramp(0.8, 160) })
    const middle = ({ at }) => [7, 8, 9].flatMap((x) => [7, 8, 9].map((y) => at(x, y)[0]))
    const worst = (picture, expected) =>
      Math.max(...middle({ at: picture.at.bind(picture) }).map((level) => Math.abs(level - expected)))
    expect(worst(stage.picture, 1 - Math.exp(-1))).toBeLessThan(0.02)
    expect(worst(await stage.set({ mode: 'maximum', transfer: ramp(0, 1) }), 1)).toBeLessThan(0.02)
    expect(worst(await stage.set({ mode: 'isosurface', isoValue: 0.95 }), 1)).toBeLessThan(0.02)
  })

  test('find a small slice in a haze that takes long steps, and at a pinned step of six voxels', async () => {
    const isSlice = (x, y, z) => z === 45 && Math.max(Math.abs(x - 47.5), Math.abs(y - 47.5)) < 6
    const volume = cube(96, (...voxel) => (isSlice(...voxel) ? 1 : 0.005))
    const stage = await show({ volume, transfer: ramp(0, 96), size: 2 }, 49)
    const expected = grey(1 - Math.exp(-(0.48 + 0.995)))
    expect(stage.meso.stats.entities.get(stage.eid).step).toBeGreaterThan(2 / 96)
    expectColor(stage.picture.center, expected)
    stage.add(stage.eid, { SamplingRate: { step: 6 / 96 } })
    expectColor((await stage.shoot()).center, expected)
  })

  test('start and end at its hull, which follows the transfer function, with the eye outside or inside', async () => {
    const balls = [
      [12, 12, 12, 1],
      [50, 14, 50, 1],
      [14, 50, 48, 0.4],
      [46, 48, 14, 0.4],
    ]
    const valueAt = (x, y, z) =>
      Math.max(0, ...balls.map(([a, b, c, top]) => top * (1 - Math.hypot(x - a, y - b, z - c) / 6)))
    const stage = await show({ volume: cube(64, valueAt), transfer: ramp(0.45, 40), size: 2 }, 64)
    stage.camera.minZ = 0.01
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    // A volume whose transfer function has just changed has no hull yet.
    const bare = []
    await stage.set({ transfer: ramp(0, 40) })
    const views = [
      [0.5, 0.4, -3],
      [0.05, 0.1, 0],
      [-0.6, -0.6, -0.62],
    ]
    const lookFrom = async (from) => {
      stage.look(from, [0.55, -0.5, 0.55])
      return { picture: stage.render(), samples: await stage.meso.countSamples() }
    }
    for (const from of views) bare.push(await lookFrom(from))
    await stage.wait(2)
    for (const [i, from] of views.entries()) {
      const { picture, samples } = await lookFrom(from)
      expect(picture.mean[0]).toBeGreaterThan(0.002)
      expect(picture.difference(bare[i].picture).psnr).toBeGreaterThan(45)
      expect(samples / bare[i].samples).toBeLessThan(i < 2 ? 0.5 : 1)
    }
  })

  test('keep the fault of a volume that could not replace live data, once that settles', async () => {
    const stage = await show({ volume: cube(4, () => 1) })
    stage.meso.onError.add(() => {})
    await stage.set({ volume: cube(4, () => 2) })
    await expect(stage.set({ volume: 'data:,no volume' })).rejects.toThrow('volume cannot be shown')
    await expect(stage.wait(2)).rejects.toThrow('volume cannot be shown')
  })

  test('lengthen for smooth data, shaded or not, and again once replaced data has settled', async () => {
    const blob = (peak) => cube(72, (x, y, z) => peak - ((x - 36) ** 2 + (y - 36) ** 2 + (z - 36) ** 2) / 1300)
    const stage = await show({ volume: blob(1), transfer: ramp(0, 4), shading: 'phong', size: 2 }, 32)
    stage.spawn({ Light: { type: 'directional', direction: [0.5, -0.5, 1] } })
    const voxelsPerStep = () => {
      stage.render()
      return 72 * stage.meso.stats.entities.get(stage.eid).step
    }
    expect(voxelsPerStep()).toBeGreaterThan(1.9)
    const live = await stage.set({ volume: blob(0.9) })
    await stage.wait(0.5)
    expect(voxelsPerStep()).toBeCloseTo(1)
    stage.VolumeSplat.volume[stage.eid].data.fill(0)
    await stage.wait(1)
    expect(voxelsPerStep()).toBeGreaterThan(1.9)
    expect(stage.render().difference(live).psnr).toBeGreaterThan(38)
  })
})
