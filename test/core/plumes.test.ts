import { hypertextures } from 'mesoscape'
import { expect, test } from 'vitest'
import { boundsOf } from '../../src/core/hypertexture/bounds.ts'
import { compileHypertexture, hypertextureFields } from '../../src/core/hypertexture/model.ts'
import { createShapeSheet } from '../../src/core/hypertexture/shapeFunction.ts'
import { sweptExtentOf } from '../../src/core/hypertexture/sweep.ts'
import { record } from '../../src/core/schema.ts'
import { normalized } from '../../src/core/vector.ts'

const ball = (point) => ({ depth: 0.5 - Math.hypot(...point), outward: normalized(point) })
const densityOf = (look) => compileHypertexture(record(hypertextureFields).parse(look, 'look'), ball)

/** The points of a lattice round the ball that hold matter. */
function matterOf(look, seconds = 0) {
  const densityAt = densityOf(look)
  const lattice = Array.from({ length: 30 ** 3 }, (_, i) => [i % 30, Math.floor(i / 30) % 30, Math.floor(i / 900)])
  return lattice.map((place) => place.map((part) => (part - 14.4) / 8)).filter((point) => densityAt(point, seconds) > 0)
}

test.each(['campfire', 'torchFlame', 'smoke', 'fire', 'grass'])('all of %s lies in its swept box', (name) => {
  const look = { ...hypertextures }[name]
  const { most } = boundsOf(look, createShapeSheet(look.layers.map(({ shape }) => shape)).rows)
  const { min, max } = sweptExtentOf(look, most, { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] })
  const matter = matterOf(look)
  expect(matter.length).toBeGreaterThan(20)
  expect(matter.filter((point) => point.some((part, axis) => part < min[axis] || part > max[axis]))).toEqual([])
  expect(max[0] - min[0]).toBeCloseTo(1 + 2 * look.swell)
})

test.each(['campfire', 'torchFlame'])('%s has tongues that taper above its ball', (name) => {
  const matter = [0, 1, 2].flatMap((seconds) => matterOf({ ...hypertextures }[name], seconds))
  const widthBetween = (low, high) =>
    Math.max(...matter.filter(([, y]) => y > low && y < high).map(([x, , z]) => Math.hypot(x, z)))
  expect(widthBetween(0.9, 2)).toBeGreaterThan(0)
  expect(widthBetween(0.9, 2)).toBeLessThan(0.7 * widthBetween(-0.2, 0.2))
})

test.each(['campfire', 'torchFlame', 'smoke'])('the pattern of %s rises', (name) => {
  const densityAt = densityOf({ ...hypertextures }[name])
  const points = Array.from({ length: 300 }, (_, i) => [
    0.15 * Math.sin(i),
    0.3 * Math.sin(1.7 * i),
    0.15 * Math.cos(i),
  ])
  const changeBy = (rise) =>
    points.reduce(
      (sum, [x, y, z], i) => sum + Math.abs(densityAt([x, y + rise, z], i + 0.1) - densityAt([x, y, z], i)),
      0,
    )
  const rise = name === 'smoke' ? 0.018 : 0.1
  expect(changeBy(rise)).toBeLessThan(0.9 * changeBy(-rise))
})
