import { createNoise2D } from 'simplex-noise'
import { expect, test } from 'vitest'
import { bakeTexture, fitTexture } from '../../src/core/index.ts'
import { expectAlike, roughnessAt } from '../support/likeness.ts'
import { Picture } from '../support/picture.ts'

const simplex = createNoise2D(() => 0.37)
const square = (side, colorAt) => Picture.from({ width: side, height: side }, colorAt)
const speckle = (x, y) => 0.06 * simplex(x / 2, y / 2)

test('a slanting grain keeps its colours, its detail and its direction', async () => {
  const example = square(192, (x, y) =>
    [0.6, 0.4, 0.2].map((part) => part + 0.15 * simplex((x - y) / 7, (x + y) / 90) + speckle(x, y) / 2),
  )
  const shares = []
  const fit = await fitTexture(example, { onProgress: (share) => shares.push(share) })
  const baked = bakeTexture(JSON.parse(JSON.stringify(fit)), { width: 576, height: 192 })
  expectAlike(baked, example)
  expect(roughnessAt(baked, 4, 4)).toBeLessThan(0.6 * roughnessAt(baked, 4, 0))
  expect([shares.toSorted(), shares.at(-1), fit.spectrum.warnings]).toEqual([shares, 1, []])
})

test('a weave keeps its period, in a compact fit of about 1 KB', async () => {
  const example = square(192, (x, y) =>
    Array(3).fill(0.5 + 0.2 * Math.cos((Math.PI * x) / 6) * Math.cos((Math.PI * y) / 5) + speckle(x, y)),
  )
  const fit = await fitTexture(example, { compact: true })
  const baked = bakeTexture(fit, { width: 400, height: 100 })
  expect(roughnessAt(baked, 12, 0)).toBeLessThan(0.5 * roughnessAt(baked, 6, 0))
  expect(roughnessAt(baked, 0, 10)).toBeLessThan(0.5 * roughnessAt(baked, 0, 5))
  expect(JSON.stringify(fit).length).toBeLessThan(1200)
})

test.each(['automatically', 'by a mask'])(
  'particles are found %s, and cover as much as in the example',
  async (way) => {
    const isDot = (x, y) => {
      const [i, j] = [Math.floor(x / 24), Math.floor(y / 24)]
      return Math.hypot(x - 24 * i - 12 - 4 * simplex(i, j), y - 24 * j - 12 - 4 * simplex(j, i + 9)) < 4
    }
    const example = square(192, (x, y) => (isDot(x, y) ? [0.9, 0.1, 0.1] : [0.3, 0.5 + speckle(x, y), 0.3]))
    const fit = await fitTexture(example, {
      particles: way === 'automatically' || square(192, (x, y) => Array(3).fill(Number(isDot(x, y)))),
    })
    const redIn = (image) => new Picture(image).coverage(([red]) => red > 0.6)
    const bakeAt = (density) =>
      bakeTexture(
        { ...fit, particles: fit.particles.map((layer) => ({ ...layer, density: density * layer.density })) },
        { width: 300, height: 200 },
      )
    expect(Math.abs(redIn(bakeAt(1)) / redIn(example) - 1)).toBeLessThan(0.3)
    expect(redIn(bakeAt(0))).toBe(0)
  },
)

test.each([
  ['one pixel', 1, 1],
  ['a strip', 300, 2],
  ['4K', 3840, 2160],
])('a single colour in %s comes back as that colour', async (_, width, height) => {
  const data = new Uint8Array(new Uint32Array(width * height).fill(0xff1e64c8).buffer)
  expect([...bakeTexture(await fitTexture({ width, height, data }), { width: 1, height: 1 }).data]).toEqual([
    200, 100, 30, 255,
  ])
})

test('the clear part of an example is left out, and a palette of two greys is kept', async () => {
  const example = square(128, (x, y) => (x < 40 ? [1, 0, 0] : Array(3).fill(simplex(x / 9, y / 9) > 0 ? 0.8 : 0.2)))
  for (let i = 0; i < 128 * 128; i++) if (i % 128 < 40) example.data[4 * i + 3] = 0
  const baked = new Picture(bakeTexture(await fitTexture(example, { compact: true }), { width: 200, height: 200 }))
  expect(baked.coverage(([red, green]) => red > green + 0.02)).toBe(0)
  for (const level of [0.2, 0.8]) expect(baked.coverage(([red]) => Math.abs(red - level) < 0.15)).toBeGreaterThan(0.35)
})

test('a clear image, or one of the wrong length, gets a clear message', async () => {
  await expect(fitTexture({ width: 4, height: 4, data: new Uint8Array(64) })).rejects.toThrow('no opaque pixel')
  await expect(fitTexture({ width: 4, height: 4, data: new Uint8Array(16) })).rejects.toThrow(
    '64 bytes of RGBA, got 16',
  )
})
