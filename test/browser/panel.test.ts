import * as bitecs from 'bitecs'
import { getAllEntities } from 'bitecs'
import { densities, hypertextures } from 'mesoscape'
import { levelToTypeScript, mountPanel } from 'mesoscape/panel'
import { expect, onTestFinished, test } from 'vitest'
import { census } from '../support/game.ts'
import { openHeadless } from '../support/headless.ts'
import { buildLevel } from '../support/level.ts'

test('the panel shows every component without changing it, and every switch and button works or says why not', async () => {
  const game = openHeadless()
  buildLevel(game)
  const { meso, scene } = game
  await meso.whenReady()
  const [saved, empty] = [await meso.save(), census(scene)]
  const panel = mountPanel(meso)
  for (const eid of getAllEntities(game.world)) panel.selected = eid
  expect(await meso.save()).toBe(saved)

  for (const eid of getAllEntities(game.world)) {
    panel.selected = eid
    const switches = () =>
      [...panel.element.querySelectorAll('input[type=checkbox], .tp-btnv_b')].filter(
        ({ textContent }) => !/^(Remove [A-Z]|Undo|Redo)/.test(textContent),
      )
    for (let i = 0; i < Math.min(switches().length, 45); i++) {
      switches()[i].click()
      await Promise.resolve()
      expect(panel.element.querySelector('[role=alert]').textContent).toMatch(/^$|must be a list of 1/)
    }
  }
  expect(await meso.save()).not.toBe(saved)
  while (panel.undo());
  expect(await meso.save()).toBe(saved)
  await meso.whenReady()
  panel.dispose()
  expect([document.querySelector('.tp-rotv'), census(scene).transformNodes]).toEqual([null, empty.transformNodes])
})

test('its TypeScript builds the same level again', async () => {
  const [first, second] = [openHeadless(), openHeadless()]
  const viewer = first.spawn({ Hypertexture: hypertextures.moss, Model: { source: '</script>\n"`.glb' } })
  first.meso
    .terrain(first.spawn({ IsoTerrain: { viewers: [viewer] }, Fog: {} }))
    .dig({ center: { x: 0, y: 0, z: 0 }, radius: 2 })
  first.meso.node(viewer)
  const code = levelToTypeScript(first.meso)
  expect(code).not.toContain('</script>')
  new Function('world', 'meso', ...Object.keys(bitecs), code.replace(/^import.*/, ''))(
    second.world,
    second.meso,
    ...Object.values(bitecs),
  )
  second.meso.node(viewer)
  expect(await second.meso.save()).toBe(await first.meso.save())
})

test('it edits caverns and their rocks, and its map takes the camera to a room', async () => {
  const { meso, spawn, camera, IsoTerrain } = openHeadless()
  const eid = spawn({ IsoTerrain: { density: densities.caverns({ seed: 1, verticality: 0 }), viewDistance: 4 } })
  camera.position.setAll(0)
  const panel = mountPanel(meso)
  onTestFinished(panel.dispose)
  const type = (label, value) => {
    const row = [...panel.element.querySelectorAll('.tp-lblv')].find((each) => each.firstChild.textContent === label)
    Object.assign(row.querySelector('input[type=text]'), { value }).dispatchEvent(new Event('change'))
  }
  type('loops', '0.9')
  expect(IsoTerrain.density[eid].loops).toBe(0.9)
  type('biomeSize', '4')
  expect(IsoTerrain.density[eid].biomeSize).toBe(4)

  // The map is 5.6 spacings of 48 wide, with z up.
  const [room] = meso.terrain(eid).rooms({ min: { x: 24, y: -9, z: -24 }, max: { x: 72, y: 9, z: 24 } })
  const map = panel.element.querySelector('[aria-label="map of the rooms"]')
  const [x, y] = [0.5 + room.floor.x / 268.8, 0.5 - room.floor.z / 268.8]
  map.setPointerCapture = () => {}
  map.onpointerdown({ offsetX: x * map.clientWidth, offsetY: y * map.clientHeight })
  expect(camera.position.subtract(room.floor).asArray()).toEqual([0, 1.7, 0].map((part) => expect.closeTo(part)))

  for (let i = 0; i < 2; i++) {
    const buttons = [...panel.element.querySelectorAll('.tp-btnv_b')]
    buttons.find(({ textContent }) => textContent === 'Add').click()
    await Promise.resolve()
  }
  expect(meso.terrain(eid).rockNames).toEqual(['rock', 'rock 2'])
})
