import { hypertextures } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { createWall, uniform, WHITE } from '../../support/media.ts'
import { volumeOf } from '../../support/mesh.ts'
import { grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { measureShimmer, shrunk } from '../../support/shimmer.ts'
import { createEngine, createStage } from '../../support/stage.ts'

const BALL = { body: 'sphere', layers: [], transfer: uniform(4000, WHITE), shading: 'none' }
const after = (stage, frames) =>
  Array.from({ length: frames }, (_, i) => (i + 1 < frames ? stage.frame() : stage.render())).at(-1)

test.each(['fur', 'moss', 'sponge'])('%s stays near its picture at 25 rays a pixel, moving and still', async (name) => {
  const { moving, flicker, still } = await measureShimmer(
    (options) => createStage('webgl2', options),
    hypertextures[name],
  )
  expect(moving).toBeLessThan(8)
  expect(flicker).toBeLessThan(1.5)
  expect(still).toBeLessThan(3)
})

onEachBackEnd('blending frames', (open, backEnd) => {
  test.each([false, true])("gives an opaque outline each pixel's coverage (MSAA: %s)", async (antialias) => {
    const engine = antialias ? await createEngine(backEnd, { antialias }) : undefined
    const stage = await open({ size: 16, engine })
    onTestFinished(() => stage.dispose().then(() => engine?.dispose()))
    stage.spawn({ Hypertexture: BALL, Transform: { scale: 2 } })
    const radius = (8 * Math.tan(Math.asin(1 / 3))) / Math.tan(stage.camera.fov / 2)
    const disc = (x, y) => grey(Number(Math.hypot((x + 0.5) / 8 - 8, (y + 0.5) / 8 - 8) < radius))
    const expected = shrunk(Picture.from({ width: 128, height: 128 }, disc), 8)
    expect((await stage.shoot()).difference(expected).rms).toBeGreaterThan(20)
    expect(after(stage, 29).difference(expected).rms).toBeLessThan(3)
  })

  test('is off without `antialias`', async () => {
    const stage = await open({ size: 16 })
    stage.spawn({ Hypertexture: { ...BALL, antialias: false } })
    expect(after(await stage.shoot().then(() => stage), 9).coverage(([red]) => red > 0 && red < 1)).toBe(0)
  })

  test('takes the grain of long steps out of a volume', async () => {
    const stage = await open({ size: 32 })
    const volume = volumeOf([24, 24, 24], (x, y, z) => Math.sin(x / 4) + Math.sin(y / 5) + Math.sin(z / 2))
    const transfer = [-1, 0.5, 2].map((value, i) => ({ value, color: [1, i / 2, i % 2], extinction: 15 * i }))
    const eid = stage.spawn({
      VolumeSplat: { volume, size: 3, transfer, shading: 'none' },
      SamplingRate: { step: 0.12 },
    })
    const [first, blended] = [await stage.shoot(), after(stage, 24)]
    stage.SamplingRate.step[eid] = 0.005
    stage.VolumeSplat.size[eid] = 3.0001
    const fine = await stage.shoot()
    /** How much the error differs from one pixel to the next. */
    const grainOf = (picture) => {
      const errorFrom = (shift) =>
        Picture.from({ width: 31, height: 32 }, (x, y) =>
          picture.at(x + shift, y).map((part, i) => 0.5 + part - fine.at(x + shift, y)[i]),
        )
      return errorFrom(0).difference(errorFrom(1)).rms
    }
    expect(grainOf(blended)).toBeLessThan(0.4 * grainOf(first))
  })

  test.each([
    ['an opaque medium', BALL],
    ['a translucent one', { ...BALL, transfer: uniform(6, WHITE) }],
  ])('leaves no trail behind %s that moves', async (_, Hypertexture) => {
    const stage = await open({ size: 32 })
    const eid = stage.spawn({ Hypertexture, Transform: { position: [-0.5, 0, 0] } })
    await stage.shoot()
    after(stage, 12)
    for (let frame = 1; frame < 10; frame++) {
      stage.Transform.position[eid] = [0.05 * frame - 0.5, 0, 0]
      stage.frame()
    }
    stage.Transform.position[eid] = [0, 0, 0]
    const { pixels } = stage.render()
    // The ball's radius is 6.4 pixels.
    const beyond = pixels.filter((_, i) => Math.hypot((i % 32) - 15.5, (i >> 5) - 15.5) > 7.6)
    expect(Math.max(...beyond.flat())).toBeLessThan(0.02)
  })

  test('leaves no trail where a mesh has passed in front of a still medium', async () => {
    const stage = await open({ size: 32 })
    stage.spawn({ Hypertexture: hypertextures.moss, Transform: { scale: 3 }, Light: {} })
    await stage.shoot()
    const card = createWall(stage.scene, -2, [1, 0, 0], { size: 0.15 })
    stage.scene.clearColor.set(1, 0, 1, 1)
    await stage.shoot()
    for (let frame = 0; frame < 24; frame++) {
      card.position.x = 0.02 * frame - 0.2
      stage.frame()
    }
    // Blue comes only from the background.
    const middle = Picture.from(
      { width: 20, height: 8 },
      (
        (picture) => (x, y) =>
          picture.at(x + 6, y + 12)
      )(stage.render()),
    )
    expect(middle.coverage(([, green, blue]) => blue > green + 0.02)).toBe(0)
  })
})
