import { expect, test } from 'vitest'
import { blackBodyColor } from '../../../src/core/blackBody.ts'
import { buildSplatModel, packSplatModel, readVolume } from '../../../src/core/index.ts'
import { nrrd } from '../../support/files.ts'
import { census } from '../../support/game.ts'
import { WHITE } from '../../support/media.ts'
import { volumeOf } from '../../support/mesh.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { block, vdb } from '../../support/vdb.ts'

const RISING = [0, 4].map((value) => ({ value, color: WHITE, extinction: value }))
const cube = (value, rest) => block([0, 0, 0], [16, 16, 16], value, rest)
const fileOf = (grids, name = 'a.vdb') => new File([vdb(grids)], name)
const seriesOf = (grids) => grids.map((density, i) => fileOf({ density }, `smoke_${i + 1}.vdb`))
const opacityOf = (depth) => grey(1 - Math.exp(-depth))

onEachBackEnd('a volume file', (open) => {
  async function show(values, options) {
    const stage = await open({ size: 17, autoUpdate: false, ...options })
    const eid = stage.spawn({ VolumeSplat: { shading: 'none', transfer: RISING, ...values } })
    async function after(seconds) {
      stage.meso.update(seconds)
      return stage.shoot()
    }
    return { ...stage, eid, after, picture: await stage.shoot() }
  }

  test('of fire emits as a black body, behind the smoke that absorbs, and the same when packed', async () => {
    const black = RISING.map((stop) => ({ ...stop, color: [0, 0, 0] }))
    const grids = { density: cube(2), flame: cube(1) }
    const stage = await show({ volume: fileOf(grids), transfer: black, fireKelvin: 2500, fireBrightness: 0.1 })
    // An even slab that emits e and absorbs σ gives e (1 − exp(−σ)) / σ.
    const expected = blackBodyColor(2500).map((part) => (part * 0.1 * 20 * (1 - Math.exp(-2))) / 2)
    expectColor(stage.picture.center, expected, 0.02)
    const packed = packSplatModel(buildSplatModel(await readVolume(vdb(grids))))
    stage.VolumeSplat.volume[stage.eid] = new File([packed], 'fire.splat')
    expectColor((await stage.shoot()).center, expected, 0.02)
  })

  test('of fire glows where it has no smoke, and hides nothing', async () => {
    const grids = { density: block([0, 0, 0], [2, 2, 2], 1), temperature: block([20, 20, 20], [40, 40, 40], 1500) }
    const stage = await show({ volume: fileOf(grids), fireBrightness: 0.03 })
    stage.scene.clearColor.set(0, 0, 0.5, 1)
    const [red, green] = blackBodyColor(1500).map((part) => (part * 0.03 * 20 * 40) / 60)
    expectColor(stage.render().center, [red, green, 0.5], 0.02)
  })

  test.each([
    ['VDB', () => fileOf({ Cd: cube(0, { background: [0, 0, 0], valueAt: (x) => (x < 8 ? [1, 0, 0] : [0, 0, 1]) }) })],
    [
      'NRRD',
      () => {
        const head = {
          type: 'uchar',
          dimension: 4,
          sizes: '3 4 1 1',
          spacings: 'nan 1 4 4',
          kinds: 'RGB-color domain domain domain',
        }
        return new File([nrrd({ ...head, encoding: 'hex' }, 'ff0000 ff0000 0000ff 0000ff')], 'a.nrrd')
      },
    ],
  ])('of colours shows them: %s', async (_, file) => {
    const { picture } = await show({ volume: file(), transfer: null, size: 2 })
    expectColor(picture.at(4, 8), [1, 0, 0], 0.02)
    expectColor(picture.at(12, 8), [0, 0, 1], 0.02)
  })

  test('of a level set shows its surface', async () => {
    const valueAt = (x, y, z) => Math.hypot(x - 11.5, y - 11.5, z - 11.5) - 6
    const volume = fileOf({
      ball: {
        boxes: [
          [
            [0, 0, 0],
            [24, 24, 24],
          ],
        ],
        valueAt,
        class: 'level set',
        background: 20,
      },
    })
    const stage = await show({ volume, transfer: null, size: 2 }, { size: 48 })
    const coverageOf = (radius) => (Math.PI * (Math.tan(Math.asin(radius / 3)) / Math.tan(0.4)) ** 2) / 4
    const isBall = ([red]) => red > 0.4
    expect(stage.picture.coverage(isBall)).toBeCloseTo(coverageOf(0.5), 2)
    stage.VolumeSplat.isoValue[stage.eid] = 3
    expect((await stage.shoot()).coverage(isBall)).toBeCloseTo(coverageOf(0.75), 1)
  })

  test('of labels 0 and 2 shows nothing of label 1', async () => {
    const transfer = [
      [0, 0, 0],
      [0, 1, 0],
      [1, 0, 0],
    ].map((color, value) => ({ value, color, extinction: [0, 500, 2][value] }))
    const volume = volumeOf([16, 16, 16], (_x, _y, z) => (z >= 5 && z < 13 ? 2 : 0))
    const { picture } = await show({ volume, transfer, interpolation: 'nearest' })
    expectColor(picture.center, [1 - Math.exp(-1), 0, 0], 0.02)
  })

  test('is not spoilt by a value that marks missing data, or by an outlier', async () => {
    const ball = (x, y, z) => Math.max(1 - Math.hypot(x - 15.5, y - 15.5, z - 15.5) / 12, 0)
    const stage = await show({ volume: volumeOf([32, 32, 32], ball), transfer: null, size: 2 })
    for (const spoilt of [
      (x, y, z) => (x === 0 ? -9999 : ball(x, y, z)),
      (x, y, z) => (x + y + z === 0 ? 1e6 : ball(x, y, z)),
    ]) {
      stage.VolumeSplat.volume[stage.eid] = volumeOf([32, 32, 32], spoilt)
      expect((await stage.shoot()).difference(stage.picture).psnr).toBeGreaterThan(28)
    }
    stage.add(stage.eid, {
      VolumeSplat: { volume: volumeOf([32, 32, 32], (_x, _y, z) => (z < 16 ? 3 : 2)), transfer: RISING, noData: 3 },
    })
    expectColor((await stage.shoot()).center, opacityOf(1), 0.02)
  })

  test('for each frame plays as a series that blends, and saves', async () => {
    const stage = await show({ volume: seriesOf([1, 3, 0.5, 4, 2].map((value) => cube(value))), framesPerSecond: 1 })
    for (const [seconds, depth] of [
      [0, 1],
      [0.25, 1.5],
      [1.25, 1.75],
      [1.5, 4],
      [1.5, 1.5],
    ])
      expectColor((await stage.after(seconds)).center, opacityOf(depth), 0.015)
    stage.VolumeSplat.frameBlending[stage.eid] = false
    expectColor((await stage.after(0)).center, opacityOf(2), 0.015)
    const [copy] = await stage.meso.load(await stage.meso.save())
    expect(stage.VolumeSplat.volume[copy].map(({ name }) => name)).toEqual([1, 2, 3, 4, 5].map((n) => `smoke_${n}.vdb`))
  })

  test('for each frame holds its picture while a frame is late, and then catches up with the time', async () => {
    const volume = seriesOf(Array.from({ length: 24 }, (_, frame) => cube(frame < 12 ? 1 : 2)))
    const stage = await show({ volume, framesPerSecond: 1 })
    stage.meso.update(15)
    expectColor(stage.render().center, opacityOf(1), 0.015)
    expectColor((await stage.shoot()).center, opacityOf(2), 0.015)
  })

  test('for each frame stays in place and keeps its density while its box grows', async () => {
    const tower = (height) => block([0, 0, 0], [16, height, 16], 2)
    // The second frame is not among those that the series is summed up from.
    const stage = await show({ volume: seriesOf([8, 40, 12, 14, 16].map(tower)), size: 1.5, framesPerSecond: 0 })
    for (const frame of [0, 1, 2, 0]) {
      stage.VolumeSplat.frame[stage.eid] = frame
      const picture = await stage.after(0)
      expect([2, 7, 9, 15].map((y) => picture.at(8, y)[0] > 0.4)).toEqual([frame === 1, frame > 0, true, false])
      expectColor(picture.at(8, 10), opacityOf(2), 0.02)
    }
  })

  test('for each frame keeps within its memory, holds its picture over a bad frame, and frees all', async () => {
    const rough = (frame) =>
      block([0, 0, 0], [24, 24, 24], 0, { valueAt: (x, y, z) => 1 + 0.01 * ((x * y + z + frame) % 7) })
    const volume = seriesOf(Array.from({ length: 14 }, (_, frame) => rough(frame)))
    volume[4] = new File([volume[4].slice(0, 999)], volume[4].name)
    const stage = await show({ volume: null, framesPerSecond: 1 })
    const [before, { gpuBytes }] = [census(stage.scene), stage.meso.stats]
    stage.add(stage.eid, { VolumeSplat: { volume, memoryLimitMiB: 0.25 } })
    for (let frame = 0; frame < 14; frame++) {
      await stage.meso.whenReady().catch(() => {})
      expectColor(stage.render().center, opacityOf(1.03), 0.02)
      expect(stage.meso.stats.gpuBytes - gpuBytes).toBeLessThan(0.25 * 2 ** 20)
      stage.meso.update(1)
    }
    expect(stage.errors.map(({ message }) => message)).toEqual([
      expect.stringMatching(/frame 4.*smoke_5.vdb.*cut short/),
    ])
    stage.VolumeSplat.volume[stage.eid] = null
    await stage.after(0)
    await stage.after(0)
    expect(census(stage.scene)).toEqual(before)
  })
})
