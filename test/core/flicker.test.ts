import { expect, test } from 'vitest'
import { flickerAt } from '../../src/core/flicker.ts'

const STEP = 0.05
const seriesOf = (depth, seed) => Array.from({ length: 100_000 }, (_, i) => flickerAt(STEP * i, depth, seed))
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

test('a flicker keeps the mean, stays within its depth, and has the variance of its formula', () => {
  const series = seriesOf(0.6, 3)
  expect(meanOf(series)).toBeCloseTo(1, 1.7)
  expect(series.every((value) => Math.abs(value - 1) <= 0.6)).toBe(true)
  // A uniform value has the variance 1/3. Mixing two by smoothstep s leaves the mean of s² + (1 − s)², which is 26/35.
  const variance = 0.6 ** 2 * (5 / 9) * (1 / 3) * (26 / 35)
  expect(meanOf(series.map((value) => (value - 1) ** 2)) / variance).toBeCloseTo(1, 1)
})

test('a flicker is smooth', () => {
  const series = seriesOf(1, 3)
  // Smoothstep's slope is at most 1.5, and two values are at most 2 apart.
  const steepest = (3 * (2 + 2.37)) / 3
  expect(series.slice(1).every((value, i) => Math.abs(value - series[i]) <= steepest * STEP)).toBe(true)
})

test('the flickers of neighbouring seeds are uncorrelated', () => {
  const [first, second] = [1, 2].map((seed) => seriesOf(1, seed).map((value) => value - 1))
  const correlation = meanOf(first.map((value, i) => value * second[i])) / meanOf(first.map((value) => value ** 2))
  expect(Math.abs(correlation)).toBeLessThan(0.05)
})
