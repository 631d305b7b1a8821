import { densities } from 'mesoscape/core'
import { expect, test } from 'vitest'
import { traceHorizon } from '../../src/core/terrain/horizon.ts'
import { FULL_CLEARANCE, horizonDirections, SOLID_CLEARANCE } from '../../src/core/terrain/horizonGrid.ts'

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]
const DIRECTIONS = horizonDirections()
const trace = (density, eye, axes = AXES) =>
  traceHorizon({ density, voxelSize: 0.5, eye, axes, viewers: [{ point: eye, reach: 20 }], findsOutdoors: true })
const outdoorsAt = ({ outdoors: [x, y, z, w] }, direction) => x * direction[0] + y * direction[1] + z * direction[2] + w

test.each([1, 20])('a ray clears level ground by the sine of its elevation, at a slope of %d', (slope) => {
  const ground = densities.sum(Array.from({ length: slope }, () => densities.plane()))
  const { clearances } = trace(ground, [0, 0.01, 0])
  const errors = DIRECTIONS.map(([, y], i) => Math.abs(clearances[i] - Math.min(Math.max(y, 0), FULL_CLEARANCE)))
  expect(Math.max(...errors)).toBeLessThan(0.002)
})

test('the directions are those of the world, however the terrain is turned', () => {
  const { clearances } = trace(densities.plane(), [0, 1, 0], [AXES[1], [-1, 0, 0], AXES[2]])
  expect(DIRECTIONS.filter(([x], i) => Math.abs(x) > 0.2 && x > 0 !== clearances[i] > 0)).toEqual([])
})

test('an endless straight tunnel is closed all round, and underground', () => {
  const tube = densities.capsule({ from: [0, 0, -1e4], to: [0, 0, 1e4], radius: 3 })
  const horizon = trace(densities.subtraction([densities.constant(8), tube]), [0, 0, 0])
  expect(Math.max(...horizon.clearances)).toBeLessThan(SOLID_CLEARANCE)
  expect(horizon.outdoors).toEqual([0, 0, 0, 0])
})

test("a tunnel's mouth is outdoors and its depths are not", () => {
  const tube = densities.capsule({ from: [0, 0, -1e4], to: [0, 0, 1e4], radius: 3 })
  const cliff = densities.box({ center: [0, 0, -992], size: 2000 })
  const horizon = trace(densities.subtraction([cliff, tube]), [0, 0, 0])
  expect(outdoorsAt(horizon, [0, 0, 1])).toBeCloseTo(1, 0)
  expect(outdoorsAt(horizon, [0, 0, -1])).toBeLessThan(0.1)
})
