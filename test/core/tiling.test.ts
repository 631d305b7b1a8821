import { expect, test } from 'vitest'
import { bakeTexture, fitTexture, noise } from '../../src/core/index.ts'
import { expectAlike, roughnessAt } from '../support/likeness.ts'

function imageOf(side, greyAt) {
  const data = new Uint8ClampedArray(4 * side * side).fill(255)
  for (let i = 0; i < side * side; i++) data.fill(greyAt(i % side, Math.floor(i / side)), 4 * i, 4 * i + 3)
  return { width: side, height: side, data }
}

const grainAt = (x, y) => 30 * noise(x / 14, y / 14, 0) + 25 * noise(x / 4, y / 4, 1)
const crackAt = (x, y) => (Math.abs(noise(x / 40, y / 40, 7)) < 0.035 ? 1 : 0)
const cracked = imageOf(128, (x, y) => 170 + grainAt(x, y) - 120 * crackAt(x, y))
const tiled = (image, values) => bakeTexture({ pattern: 'tiled', image, ...values }, { width: 384, height: 384 })
const greysOf = ({ data }) => data.filter((_, i) => i % 4 === 0)

test.each([
  ['cracks', cracked],
  ['two colours', imageOf(128, (x, y) => (grainAt(x, y) > 5 ? 230 : 20))],
])('a tiled photo of %s keeps its histogram and its contrast', (_, image) => {
  expectAlike(bakeTexture({ pattern: 'tiled', image, patchSize: 0.25 }, { width: 640, height: 384 }), image)
})

test("a tiled photo keeps its shapes: much of it is the photo's own pixels, in their order", () => {
  const rowsOf = (image) => Array.from(greysOf(image), (grey) => String.fromCharCode(grey)).join('')
  const [photo, runs] = [rowsOf(cracked), rowsOf(tiled(cracked)).match(/.{6}/gs)]
  expect(runs.filter((run) => photo.includes(run)).length / runs.length).toBeGreaterThan(0.3)
})

test('a tiled photo does not repeat, and another seed tiles it anew', () => {
  const image = tiled(cracked)
  for (const lag of [
    [128, 0],
    [0, 128],
    [42, 0],
    [127, 0],
  ])
    expect(roughnessAt(image, ...lag) / roughnessAt(cracked, 31, 17)).toBeGreaterThan(0.8)
  expect(greysOf(tiled(cracked, { seed: 1 })).join()).not.toBe(greysOf(image).join())
})

test.each([0, 4])('a photo whose edges do not join shows no seam, at a rotation of %d', (patchRotation) => {
  const greys = greysOf(
    tiled(
      imageOf(128, (x, y) => x + y),
      { patchRotation },
    ),
  )
  const steepest = greys.reduce(
    (most, grey, i) => (i % 384 > 0 ? Math.max(most, Math.abs(grey - greys[i - 1])) : most),
    0,
  )
  // Across an edge of the photo the step would be 127.
  expect(steepest).toBeLessThan(45)
})

test('a grain keeps its direction unless the patches may turn', () => {
  const wood = imageOf(128, (x, y) => 128 + 2 * grainAt(x / 12, y))
  const [kept, turned] = [0, Math.PI].map((patchRotation) => tiled(wood, { patchRotation }))
  expect(roughnessAt(kept, 1, 0) / roughnessAt(kept, 0, 1)).toBeLessThan(0.35)
  expect(roughnessAt(turned, 1, 0) / roughnessAt(turned, 0, 1)).toBeGreaterThan(0.8)
})

test('the pattern needs an image', () => {
  expect(() => tiled(null)).toThrow("image is missing, and the 'tiled' pattern needs it")
})

test.each([
  ['cracks', cracked],
  ['a knot', imageOf(128, (x, y) => 150 + grainAt(x / 8, y) - 90 * Math.exp(-((x - 60) ** 2 + (y - 70) ** 2) / 30))],
])('a fit that has lost %s says so, and points to tiling', async (_, image) => {
  expect((await fitTexture(image, { compact: true })).spectrum.warnings[0]).toContain("'tiled'")
})

test('a large sprite keeps every pixel', () => {
  const sprite = imageOf(200, (x, y) => 255 * ((x + y) % 2))
  const particles = [{ sprites: [sprite], size: 1, spacing: 1, jitter: 0, sizeVariation: 0, rotationVariation: 0 }]
  expect(roughnessAt(bakeTexture({ particles }, { width: 200, height: 200 }), 1, 0)).toBeGreaterThan(245)
})
