import { createNoise2D } from 'simplex-noise'
import { expect, test } from 'vitest'
import { fitHypertexture } from '../../src/core/fit/fitHypertexture.ts'
import { compileHypertexture } from '../../src/core/hypertexture/model.ts'
import { Picture } from '../support/picture.ts'

const simplex = createNoise2D(() => 0.37)
const SIDE = 160
const imageOf = (levelAt, tint = [1, 1, 1]) =>
  Picture.from({ width: SIDE, height: SIDE }, (x, y) => tint.map((part) => part * levelAt(x, y)))
const gridOf = (at) => Array.from({ length: SIDE * SIDE }, (_, i) => at(i % SIDE, Math.floor(i / SIDE)))
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length
const contrastOf = (grid, lag) =>
  Math.sqrt(mean(grid.flatMap((value, i) => (i % SIDE < lag ? [] : (value - grid[i - lag]) ** 2))))

/** The heights of a look on level ground, `stride` pixels apart along rows that lie far from each other. */
function heightsOf(look, stride = 1) {
  const densityAt = compileHypertexture({ ...look, morphTarget: null, seed: 5 }, ([, y]) => ({
    depth: -y,
    outward: [0, 1, 0],
  }))
  return gridOf((x, row) => look.softness * densityAt([(stride * x) / SIDE, 0, 0.37 * row]))
}

test.each([
  ['rolling', (x, y) => 0.5 + 0.3 * simplex(x / 30, y / 30) + 0.1 * simplex(x / 6, y / 6)],
  ['pitted', (x, y) => 0.9 - 1.6 * Math.max(simplex(x / 12, y / 12) - 0.5, 0) + 0.03 * simplex(x / 3, y / 3)],
  ['terraced', (x, y) => 0.5 + 0.35 * Math.tanh(6 * simplex(x / 25, y / 25))],
])(
  'a %s height map keeps its heights within a twentieth of their range, and its contrast within a quarter',
  async (_, levelAt) => {
    const fit = await fitHypertexture(imageOf(levelAt), { depth: 0.04 })
    const levels = gridOf(levelAt)
    const range = Math.max(...levels) - Math.min(...levels)
    const middle = mean(levels)
    const wanted = levels.map((level) => (0.04 * (level - middle)) / range)
    const heights = heightsOf(JSON.parse(JSON.stringify(fit.look)))
    const [own, theirs] = [heightsOf(fit.look, 61), wanted].map((values) => values.toSorted((a, b) => a - b))
    for (let share = 0.02; share < 0.99; share += 0.04) {
      const rank = Math.floor(share * own.length)
      expect(Math.abs(own[rank] - theirs[rank]) / 0.04, `at ${share}`).toBeLessThan(0.05)
    }
    for (const lag of [1, 2, 4, 8, 16])
      expect(Math.abs(contrastOf(heights, lag) / contrastOf(wanted, lag) - 1)).toBeLessThan(0.25)
    expect(fit.error.detail).toBeLessThan(0.25)
  },
)

test("the look has the example's hue, and is darker in its hollows", async () => {
  const { look } = await fitHypertexture(imageOf((x, y) => 0.6 + 0.3 * simplex(x / 9, y / 9), [0.5, 1, 0.25]))
  const [red, green, blue] = look.transfer[1].color
  expect([red / green, blue / green]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0.25, 1)])
  expect(Math.max(...look.hollowTint)).toBeLessThan(0.6)
})

test('a grain with a direction gets a warning, and a blank image or a bad option an error', async () => {
  const { warnings } = await fitHypertexture(imageOf((x, y) => 0.5 + 0.4 * simplex(x / 3, y / 60)))
  expect(warnings.join()).toContain('in every direction')
  await expect(fitHypertexture(imageOf(() => 0.5))).rejects.toThrow('no opaque pixels that differ')
  await expect(fitHypertexture(imageOf(Math.hypot), { depth: -1 })).rejects.toThrow('options.depth must be at least')
})
