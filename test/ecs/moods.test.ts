import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'

test('a mood blends fog and lights over time, and gives way to a write', async () => {
  const { meso, scene, spawn, Light } = openHeadless({ autoUpdate: false })
  const eid = spawn({ Fog: { density: 0.1, color: [0, 0, 0] }, Light: { intensity: 1 } })
  const done = meso.blend({ [eid]: { Fog: { density: 0.3, color: [1, 0, 0.5] }, Light: { intensity: 3 } } }, 2)
  meso.update(1)
  expect([scene.fogDensity, ...scene.fogColor.asArray(), scene.lights[0].intensity]).toEqual([0.2, 0.5, 0, 0.25, 2])
  Light.intensity[eid] = 9
  meso.update(1)
  await done
  expect([scene.fogDensity, scene.lights[0].intensity]).toEqual([0.3, 9])
  expect(() => meso.blend({ [eid]: { Fog: { density: -1 } } }, 1)).toThrow(
    `Fog on entity ${eid}: density must be at least 0`,
  )
})
