import { buildSplatModel } from 'mesoscape/core'
import { expect, test } from 'vitest'
import { createTransferTable } from '../../src/core/transfer.ts'
import { brickStatsOf } from '../../src/core/volume/bounds/brickStats.ts'
import { createPageTable } from '../../src/core/volume/pageTable.ts'
import { longestStepOf } from '../../src/core/volume/step/longestStep.ts'
import { PROBE_RATE, probeRaysOf } from '../../src/core/volume/step/probeRays.ts'
import { blendedRoughness, LEAST_ROUGHNESS } from '../../src/core/volume/step/roughness.ts'
import { volumeOf } from '../support/mesh.ts'

const SIDE = 64
const SPACING = 1 / SIDE / PROBE_RATE

/** A volume whose extinction rises with its value, and the rays that probe it. */
function probe(valueAt, extinction = 1, roughnessOf = undefined) {
  const model = buildSplatModel(volumeOf([SIDE, SIDE, SIDE], valueAt), { tolerance: 0 })
  const stops = [0, 1].map((value) => ({ value, color: [1, value, 0], extinction: value * extinction }))
  const mapping = { table: createTransferTable(stops, [0, 1], false), valueScale: 1, valueOffset: 0 }
  const classifier = { isVisible: () => true, roughnessOf: roughnessOf ?? blendedRoughness(mapping) }
  const pages = createPageTable(model, brickStatsOf(model), classifier)
  return { rays: probeRaysOf(model, pages, SPACING), volume: { ...mapping, pages, spacing: SPACING } }
}

const stepOf = ({ rays, volume }, shading) => longestStepOf(rays, { ...volume, shading })
const ripples = (x, y, z) => Math.sin(1.9 * x) * Math.sin(1.7 * y) * Math.sin(1.5 * z)

test('a probe ray through a linear ramp is a straight line, which rises no faster than the ramp', () => {
  const rays = probe((x, y, z) => x + 2 * y - 2 * z)
    .rays.map(({ shares }) => shares)
    .filter(({ length }) => length > 20)
  const slopes = rays.map((ray) => (ray.at(-1) - ray[0]) / (ray.length - 1))
  const bends = rays.flatMap((ray, i) => [...ray].map((share, k) => Math.abs(share - ray[0] - k * slopes[i])))
  expect(Math.max(...bends)).toBeLessThan(2 / 255)
  // The gradient is 3 a voxel, and the range is 5 × 63.
  expect(Math.max(...slopes) / (3 / (5 * 63) / PROBE_RATE)).toBeCloseTo(1, 1)
})

test('smooth data takes the longest step, and fine ripples take about one voxel unless they hardly show', () => {
  const asSmooth = () => 0
  expect(stepOf(probe((x) => x, 2))).toBe(4)
  expect(stepOf(probe(ripples, 100, asSmooth))).toBeLessThan(1.5)
  expect(stepOf(probe(ripples, 0.2))).toBe(4)
})

test('shading shortens the step of ripples too faint to change the opacity, and not that of a ramp', () => {
  const phong = { shading: 'phong', specular: 0.1, specularPower: 32, selfShadow: 0 }
  const grainy = probe((x, y, z) => x / SIDE + 0.02 * ripples(x, y, z), 4)
  expect(stepOf(grainy)).toBe(4)
  expect(stepOf(grainy, phong)).toBeLessThan(2)
  expect(
    stepOf(
      probe((x) => x, 4),
      phong,
    ),
  ).toBe(4)
})

test('the roughness of a page that holds one full slice is the optical depth of that slice', () => {
  const { pages } = probe((_x, _y, z) => Number(z === 12), 0.32 * SIDE).volume
  const grade = Math.log2(0.32 / LEAST_ROUGHNESS)
  expect(pages.gradeShares).toEqual(pages.gradeShares.map((_, each) => (each === grade ? 1 / 8 : each ? 0 : 7 / 8)))
})
