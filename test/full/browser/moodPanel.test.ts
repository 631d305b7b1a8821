import * as bitecs from 'bitecs'
import { levelToTypeScript, mountPanel } from 'mesoscape/panel'
import { expect, onTestFinished, test } from 'vitest'
import { openHeadless } from '../../support/headless.ts'

test("the panel edits a zone's mood, and its TypeScript has the values underneath with the new ids", async () => {
  const [first, second] = [openHeadless(), openHeadless()]
  const air = first.spawn({ Fog: { density: 0.1 } })
  const zone = first.spawn({ MoodZone: { size: 10 } })
  const panel = mountPanel(first.meso)
  onTestFinished(() => panel.dispose())
  panel.selected = zone
  const area = panel.element.querySelector('textarea[aria-label=mood]')
  area.value = `{ "${air}": { "Fog": { "density": 0.5 } } }`
  area.dispatchEvent(new Event('change'))
  await first.meso.whenReady()
  expect(first.scene.fogDensity).toBe(0.5)

  const taken = bitecs.addEntity(second.world)
  const code = levelToTypeScript(first.meso).replace(/^import.*/, '')
  new Function('world', 'meso', ...Object.keys(bitecs), code)(second.world, second.meso, ...Object.values(bitecs))
  await second.meso.whenReady()
  expect([second.scene.fogDensity, second.Fog.density[taken + 1]]).toEqual([0.5, 0.1])
})
