import fc from 'fast-check'
import { expect, test } from 'vitest'
import { noise } from '../../src/core/noise.ts'

const coordinate = fc.integer({ min: -1e7, max: 1e7 }).map((i) => i / 9973)
const point = fc.tuple(coordinate, coordinate, coordinate)

test('stays within ±1, and its gradient is the slope of its values', () => {
  fc.assert(
    fc.property(point, fc.integer(), (at, seed) => {
      const gradient = [0, 0, 0]
      expect(Math.abs(noise(...at, seed, gradient))).toBeLessThanOrEqual(1)
      for (const axis of [0, 1, 2]) {
        const [back, ahead] = [-1e-5, 1e-5].map((shift) => noise(...at.with(axis, at[axis] + shift), seed))
        expect(gradient[axis]).toBeCloseTo((ahead - back) / 2e-5, 4)
      }
    }),
    { seed: 1, numRuns: 500 },
  )
})

test('has a mean of 0, and is unrelated to itself under another seed or a period of 256', () => {
  const points = fc.sample(point, { seed: 2, numRuns: 20000, unbiased: true })
  const mean = (of) => points.reduce((sum, at) => sum + of(at), 0) / points.length
  const variance = mean((at) => noise(...at) ** 2)
  expect(Math.abs(mean((at) => noise(...at)))).toBeLessThan(0.01)
  expect(Math.abs(mean((at) => noise(...at) * noise(...at, 1))) / variance).toBeLessThan(0.03)
  expect(Math.abs(mean(([x, y, z]) => noise(x, y, z) * noise(x + 768, y, z))) / variance).toBeLessThan(0.03)
})
