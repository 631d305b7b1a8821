import { expect, test } from 'vitest'
import { flickerAt } from '../../src/core/flicker.ts'
import { openHeadless } from '../support/headless.ts'

test("a flame wavers on the world's clock, and leaves its component as it is", () => {
  const { meso, scene, spawn, Light } = openHeadless({ autoUpdate: false })
  const ids = [0, 1].map(() => spawn({ Light: { type: 'point', intensity: 2, flicker: 0.5, flickerSpeed: 4 } }))
  const intensities = () => scene.lights.map(({ intensity }) => intensity)
  meso.update(0)
  meso.update(0.25)
  expect(intensities()).toEqual(ids.map((eid) => 2 * flickerAt(1, 0.5, eid)))
  expect([new Set([2, ...intensities()]).size, Light.intensity[ids[0]]]).toEqual([3, 2])

  Light.flickerSpeed[ids[0]] = 8
  Light.flicker[ids[1]] = 0
  meso.update(0)
  meso.update(0.25)
  expect(intensities()).toEqual([2 * flickerAt(3, 0.5, ids[0]), 2])
})
