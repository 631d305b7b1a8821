import { buildSplatModel } from 'mesoscape/core'
import { expect, test } from 'vitest'
import { createTransferTable } from '../../src/core/transfer.ts'
import { createPageTable } from '../../src/core/volume/pageTable.ts'
import { longestStepOf } from '../../src/core/volume/step/longestStep.ts'
import { PROBE_RATE, probeRaysOf } from '../../src/core/volume/step/probeRays.ts'
import { volumeOf } from '../support/mesh.ts'

const SIDE = 64
const SPACING = 1 / SIDE / PROBE_RATE

function raysThrough(valueAt) {
  const model = buildSplatModel(volumeOf([SIDE, SIDE, SIDE], valueAt), { tolerance: 0 })
  return probeRaysOf(
    model,
    createPageTable(model, () => true),
    SPACING,
  )
}

function stepOf(rays, extinction) {
  const stops = [0, 1].map((value) => ({ value, color: [1, value, 0], extinction: value * extinction }))
  return longestStepOf(rays, SPACING, {
    table: createTransferTable(stops, [0, 1], false),
    valueScale: 1,
    valueOffset: 0,
  })
}

test('a probe ray through a linear ramp is a straight line, which rises no faster than the ramp', () => {
  const rays = raysThrough((x, y, z) => x + 2 * y - 2 * z).filter(({ length }) => length > 20)
  const slopes = rays.map((ray) => (ray.at(-1) - ray[0]) / (ray.length - 1))
  const bends = rays.flatMap((ray, i) => [...ray].map((share, k) => Math.abs(share - ray[0] - k * slopes[i])))
  expect(Math.max(...bends)).toBeLessThan(2 / 255)
  // The gradient is 3 a voxel, and the range is 5 × 63.
  expect(Math.max(...slopes) / (3 / (5 * 63) / PROBE_RATE)).toBeCloseTo(1, 1)
})

test('smooth data takes the longest step, and fine ripples take about one voxel unless they hardly show', () => {
  const ripples = raysThrough((x, y, z) => Math.sin(1.9 * x) * Math.sin(1.7 * y) * Math.sin(1.5 * z))
  expect(
    stepOf(
      raysThrough((x) => x),
      2,
    ),
  ).toBe(4)
  expect(stepOf(ripples, 100)).toBeLessThan(1.5)
  expect(stepOf(ripples, 0.2)).toBe(4)
})
