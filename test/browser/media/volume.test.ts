import { noise, readVolume } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { compileTransfer } from '../../../src/core/transfer.ts'
import { nrrd } from '../../support/files.ts'
import { census } from '../../support/game.ts'
import { uniform, WHITE } from '../../support/media.ts'
import { volumeOf } from '../../support/mesh.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { marchOnCpu } from '../../support/referenceMarch.ts'

const STOPS = [
  { value: 0.1, color: [1, 0.2, 0], extinction: 0 },
  { value: 0.7, color: [0.3, 0.7, 1], extinction: 14 },
]
const cloudAt = (x, y, z) => noise(2 * x, 2 * y, 2 * z) + 0.8 - 2 * Math.hypot(x, y, z)
const sampled = (valueAt, side = 40) =>
  volumeOf([side, side, side], (...cell) => valueAt(...cell.map((i) => (i + 0.5) / side - 0.5)))
const filled = (value) => volumeOf([4, 4, 4], () => value)
const RISING = [0, 1].map((value) => ({ value, color: WHITE, extinction: value }))

onEachBackEnd('a volume', (open) => {
  async function show(values, options) {
    const stage = await open({ size: 17, ...options })
    const eid = stage.spawn({ VolumeSplat: { shading: 'none', ...values } })
    return { ...stage, eid, picture: await stage.shoot() }
  }

  test('matches a dense march of its floats from every side, with no seams', async () => {
    const stage = await show({ volume: sampled(cloudAt), transfer: STOPS }, { size: 40 })
    const matterOf = compileTransfer(STOPS)
    for (const from of [
      [1, 0.5, -1],
      [-1.3, -0.4, 0.6],
      [0.1, 1.5, 0.2],
    ]) {
      stage.look(from)
      const expected = marchOnCpu(
        stage,
        stage.picture,
        (point) => (Math.max(...point.map(Math.abs)) < 0.5 ? matterOf(cloudAt(...point)) : [0, 0, 0, 0]),
        { radius: 0.8, step: 0.02 },
      )
      expect(stage.render().difference(expected).psnr).toBeGreaterThan(38)
    }
  })

  test('keeps a feature of the transfer function that is thinner than its step', async () => {
    const transfer = [0.49, 0.5, 0.51].map((value, i) => ({ value, color: WHITE, extinction: 100 * (i % 2) }))
    const { picture } = await show({ volume: sampled((_x, _y, z) => z + 0.5, 8), transfer })
    expectColor(picture.center, grey(1 - Math.exp(-1)), 0.02)
  })

  test('shows its maximum, an isosurface, and a clipped half', async () => {
    const stage = await show(
      {
        volume: sampled((x, y, z) => 1 - 2 * Math.hypot(x, y, z)),
        size: 2,
        mode: 'isosurface',
        isoValue: 0.5,
        transfer: uniform(1, WHITE),
      },
      { size: 48 },
    )
    const radius = (24 * Math.tan(Math.asin(0.5 / 3))) / Math.tan(0.4)
    expect(stage.picture.coverage()).toBeCloseTo((Math.PI * radius ** 2) / 48 ** 2, 2)
    stage.add(stage.eid, { VolumeSplat: { mode: 'blend', clipPlanes: [{ normal: [0, 0, 1] }] } })
    expectColor((await stage.shoot()).center, grey(1 - Math.exp(-0.5)))
    const transfer = [0, 1].map((value) => ({ value, color: [value, 0, 0], extinction: 1e4 }))
    stage.add(stage.eid, {
      VolumeSplat: {
        mode: 'maximum',
        clipPlanes: [],
        transfer,
        volume: sampled((_x, _y, z) => 0.8 - Math.max(Math.abs(z), 0.2)),
      },
    })
    expectColor((await stage.shoot()).center, [0.6, 0, 0])
  })

  test('as splats alone has about the opacity of the march', async () => {
    const stage = await show({ volume: sampled(cloudAt), transfer: STOPS, size: 2 }, { size: 32 })
    stage.VolumeSplat.mode[stage.eid] = 'splats'
    expect((await stage.shoot()).mean[2] / stage.picture.mean[2]).toSatisfy((ratio) => ratio > 0.7 && ratio < 1.3)
  })

  test.each([false, true])(
    'puts a marker of a permuted file at its true place (right-handed: %s)',
    async (rightHanded) => {
      const data = volumeOf([8, 4, 2], (i, j) => Number(i > 5 && j === 0)).data
      const header = {
        type: 'float',
        dimension: 3,
        sizes: '8 4 2',
        space: 'RAS',
        'space directions': '(0,1,0) (-2,0,0) (0,0,1)',
        endian: 'little',
        encoding: 'raw',
      }
      const { picture } = await show(
        {
          volume: await readVolume(nrrd(header, data)),
          size: 2,
          transfer: RISING.with(1, { ...RISING[1], extinction: 50 }),
        },
        { rightHanded },
      )
      expect(
        [
          [13, 3],
          [3, 3],
          [3, 13],
          [13, 13],
        ].map((pixel) => picture.at(...pixel)[0] > 0.5),
      ).toEqual([true, false, false, false])
    },
  )

  test('leaves NaN voxels empty', async () => {
    const { picture } = await show({
      volume: sampled((_x, _y, z) => (z < 0 ? Number.NaN : 5), 32),
      transfer: uniform(2, WHITE),
    })
    expectColor(picture.center, grey(1 - Math.exp(-1)), 0.02)
  })

  test('of floats renders where float textures cannot be filtered', async () => {
    const stage = await open({ size: 17 })
    const caps = stage.engine.getCaps()
    const { textureFloatLinearFiltering } = caps
    onTestFinished(() => Object.assign(caps, { textureFloatLinearFiltering }))
    caps.textureFloatLinearFiltering = false
    stage.spawn({ VolumeSplat: { volume: sampled((x) => x + 0.5, 2), transfer: RISING, shading: 'none' } })
    expectColor((await stage.shoot()).center, grey(1 - Math.exp(-0.5)))
  })

  test('shows replaced data in the next frame, and plays a series', async () => {
    const stage = await show({ volume: filled(1), transfer: RISING, framesPerSecond: 2 }, { autoUpdate: false })
    const volume = stage.VolumeSplat.volume[stage.eid]
    volume.data.fill(0.5)
    stage.VolumeSplat.volume[stage.eid] = volume
    stage.meso.update(0)
    expectColor(stage.render().center, grey(1 - Math.exp(-0.5)))
    stage.VolumeSplat.volume[stage.eid] = [0, 1, 0.25].map(filled)
    await stage.meso.whenReady()
    for (const depth of [1, 0.25, 0]) {
      stage.meso.update(0.5)
      expectColor(stage.render().center, grey(1 - Math.exp(-depth)))
    }
  })

  test('of 64³ that is replaced each frame shows each at once, and keeps its memory', async () => {
    const slab = (thickness) => sampled((_x, _y, z) => Number(Math.abs(z) < thickness / 2), 64)
    const stage = await show({ volume: slab(0.5), transfer: RISING })
    const before = census(stage.scene)
    for (const thickness of [0.25, 0.75, 0.125]) {
      stage.VolumeSplat.volume[stage.eid] = slab(thickness)
      expectColor(stage.render().center, grey(1 - Math.exp(-thickness)))
    }
    expect(census(stage.scene)).toEqual(before)
  })

  test('does not pop as it recedes through its levels of detail', async () => {
    const stage = await show({ volume: sampled(cloudAt, 96), transfer: STOPS }, { size: 64, autoUpdate: false })
    async function recede() {
      const [lights, samples] = [[], []]
      for (let distance = 1.5; distance < 6; distance *= 1.04) {
        stage.look([0, 0, -distance])
        lights.push(stage.render().mean[0] * distance ** 2)
        samples.push((await stage.meso.countSamples()) * distance ** 2)
      }
      expect(Math.max(...lights.slice(1).map((light, i) => Math.abs(light / lights[i] - 1)))).toBeLessThan(0.02)
      return samples
    }
    const usual = await recede()
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    const exact = await recede()
    expect(usual[0], 'smooth data takes longer steps').toBeLessThan(0.8 * exact[0])
    // Only the finest level has a hull, so levels are compared without: a new transfer function has none yet.
    stage.add(stage.eid, { VolumeSplat: { transfer: STOPS.map((stop) => ({ ...stop, color: WHITE })) } })
    await stage.shoot()
    const farthest = (await stage.meso.countSamples()) * stage.camera.position.lengthSquared()
    stage.look([0, 0, -1.5])
    expect(farthest).toBeLessThan(0.6 * (await stage.meso.countSamples()) * 1.5 ** 2)
  })

  test('shares its memory between entities, and rebuilds nothing for a new transfer function', async () => {
    const volume = sampled(cloudAt)
    const { meso, spawn, render, eid, VolumeSplat } = await show({ volume, transfer: STOPS })
    const { gpuBytes } = meso.stats
    spawn({ VolumeSplat: { volume, transfer: STOPS, shading: 'none' } })
    await meso.whenReady()
    expect(meso.stats.gpuBytes).toBe(gpuBytes)
    VolumeSplat.transfer[eid][1].extinction = 3
    render()
    expect(meso.stats.jobs).toBe(0)
  })

  test('of points shows each in its own colour', async () => {
    const { picture } = await show({
      volume: { positions: [-1, 0, 0, 1, 0, 0], radii: 0.6, colors: [1, 0, 0, 0, 0, 1] },
      size: 2,
    })
    expect([picture.at(5, 8), picture.at(11, 8)].map((color) => color.map(Math.round))).toEqual([
      [1, 0, 0],
      [0, 0, 1],
    ])
  })
})
