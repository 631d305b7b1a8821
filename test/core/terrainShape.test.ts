import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createTerrainShape, densities } from '../../src/core/index.ts'
import { volumeOf } from '../support/mesh.ts'

const ground = () => createTerrainShape({ density: densities.plane(), voxelSize: 0.25 })
const DOWN = [0, -1, 0]
const heightAt = (terrain, x, z = 0) => terrain.raycast([x, 20, z], DOWN).point[1]
const WALKER = { radius: 0.4, height: 1.8 }

test('a ray meets a ball where the formula says, or not at all', () => {
  const ball = createTerrainShape({ density: densities.sphere({ radius: 5 }) })
  const { point, normal, distance } = ball.raycast([3, 0, -20], [0, 0, 2])
  expect([...point, ...normal, distance]).toEqual([3, 0, -4, 0.6, 0, -0.8, 16].map((part) => expect.closeTo(part, 3)))
  expect(ball.raycast([3, 0, -20], [0, 0, 1], 15)).toBeNull()
  expect(ball.raycast([6, 0, -20], [0, 0, 1])).toBeNull()
  expect(() => ball.raycast([0, 0, 0], [0, 0, 0])).toThrow('points nowhere')
})

test.each([
  ['dig', { center: [0, 0, 0], radius: 2 }, 1.2, -1.6],
  ['fill', { center: [0, 0, 0], radius: 2 }, 1.2, 1.6],
  ['dig', { center: [0, 0, 0], size: [4, 3, 4] }, 1, -1.5],
  ['fill', { from: [-5, 1, 0], to: [5, 1, 0], radius: 1.5 }, 4, 2.5],
])('%s with %j leaves the surface of the brush', (verb, brush, x, height) => {
  const terrain = ground()
  terrain[verb](brush)
  expect(heightAt(terrain, x)).toBeCloseTo(height, 1)
  expect(heightAt(terrain, 9)).toBeCloseTo(0, 5)
})

test('smoothing wears a spike down, and leaves a plane as it is', () => {
  const terrain = ground()
  terrain.fill({ from: [0, 0, 0], to: [0, 1, 0], radius: 0.3 })
  for (let i = 0; i < 8; i++) terrain.smooth({ center: [0, 0.5, 0], radius: 4 })
  expect(heightAt(terrain, 0)).toBeLessThan(0.9)
  expect(heightAt(terrain, 2.5)).toBeCloseTo(0, 2)
})

test('undo restores the same densities, and redo and a replay from JSON make the same again', () => {
  const part = fc.integer({ min: -20, max: 20 }).map((i) => i / 7)
  const edit = fc.record({
    type: fc.constantFrom('dig', 'fill', 'smooth'),
    center: fc.tuple(part, part, part),
    radius: fc.constantFrom(0.6, 1.7),
  })
  const probe = (terrain) => volumeOf([7, 7, 7], (...cell) => terrain.densityAt(cell.map((i) => 0.9 * i - 2.7))).data
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), (edits) => {
      const [terrain, other] = [ground(), ground()]
      const before = edits.map((each) => [probe(terrain), terrain.apply(each)][0])
      other.apply(JSON.parse(JSON.stringify(terrain.edits)))
      while (terrain.undo()) expect(probe(terrain)).toEqual(before.pop())
      expect(before).toEqual([])
      while (terrain.redo());
      expect(probe(terrain)).toEqual(probe(other))
    }),
    { seed: 6, numRuns: 12 },
  )
})

test('a list of edits with one bad one changes nothing', () => {
  const terrain = ground()
  const good = { type: 'dig', center: [0, 0, 0], radius: 1 }
  expect(() => terrain.apply([good, { ...good, radius: 1e4 }])).toThrow('edits[1] spans more than')
  expect(() => terrain.dig({ center: [0, Number.NaN, 0], radius: 1 })).toThrow(
    'brush.center[1] must be a finite number',
  )
  expect(terrain.edits).toEqual([])
})

test('a character lands on the floor and slides along a wall, however fast it comes', () => {
  const terrain = createTerrainShape({
    density: densities.union([densities.plane(), densities.box({ center: [5, 0, 0], size: [0.5, 50, 500] })]),
  })
  const move = terrain.moveAndSlide({ ...WALKER, position: [0, 3, 0] }, [30, -30, 12])
  expect(move).toEqual({
    position: [4.35, 0.9, 12].map((part) => expect.closeTo(part, 1)),
    isOnFloor: true,
    isOnWall: true,
    isOnCeiling: false,
  })
})

test('scattered points lie on the chosen side, and depend on the seed but not on the box', () => {
  const ball = createTerrainShape({ density: densities.sphere({ radius: 10 }) })
  const all = { min: [-12, -12, -12], max: [12, 12, 12], spacing: 1.5 }
  for (const [on, isRight] of [
    ['floor', (up) => up > 0.6],
    ['ceiling', (up) => up < -0.6],
    ['wall', (up) => Math.abs(up) < 0.63],
  ]) {
    const spots = ball.scatter({ ...all, on })
    expect(spots.length).toBeGreaterThan(40)
    expect(spots.every(({ point }) => Math.abs(Math.hypot(...point) - 10) < 0.01 && isRight(point[1] / 10))).toBe(true)
  }
  expect(new Set(ball.scatter({ ...all, min: [0, -12, -12] }))).toEqual(
    new Set(ball.scatter(all).filter(({ point }) => point[0] >= 0)),
  )
  expect(ball.scatter({ ...all, seed: 1 })).not.toEqual(ball.scatter(all))
})
