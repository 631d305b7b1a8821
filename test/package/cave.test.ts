import { expect, test } from 'vitest'
import { nrrd, twoSquaresGlb } from '../support/files.ts'
import { canvasOf, drop } from '../support/pages.ts'
import { useScenes } from '../support/scenes.ts'

const openScene = useScenes()

test.each(['webgl2', 'webgpu'])(
  'the cave loads, can be walked and dug, and takes dropped files on %s',
  { timeout: 300_000 },
  async (backEnd) => {
    const { page, complaints, says } = await openScene(`?${backEnd}`, { width: 64, height: 40 })
    expect(await page.getAttribute('progress', 'value')).toBe('1')
    expect(await page.evaluate(() => window.page.meso.budget.targetFrameMs), 'in software').toBe(2000)

    await page.evaluate(() => (window.start = window.game.player.position.clone()))
    await page.keyboard.down('KeyW')
    await page.waitForFunction(() => window.game.player.position.subtract(window.start).length() > 1)
    await page.keyboard.up('KeyW')
    await page.evaluate(() => (window.game.player.camera.rotation.x = 0.9))
    await page.keyboard.press('KeyE')
    await page.waitForFunction(() => window.game.terrain.edits.length === 1)
    await drop(page, { 'squares.glb': twoSquaresGlb() })
    await says('Added squares.glb')
    await drop(page, {
      'ramp.nrrd': nrrd({ type: 'uchar', dimension: 3, sizes: '2 2 2', encoding: 'text' }, '0 1 2 3 4 5 6 7'),
    })
    await says('Added ramp.nrrd')
    await drop(page, { 'notes.txt': 'hello' })
    await says('Cannot read "notes.txt": it is not an NRRD or NIfTI file')
    expect(complaints).toEqual([])
  },
)

test.each([
  ['materials', 'lava'],
  ['hypertextures', 'fire'],
  ['volumes', 'live smoke'],
])('the %s scene shows %s', { timeout: 90_000 }, async (scene, choice) => {
  const { page, complaints } = await openScene(`${scene}/`, { width: 48, height: 48 })
  const before = await canvasOf(page)
  await page.getByRole('button', { name: choice, exact: true }).dispatchEvent('click')
  expect((await canvasOf(page)).difference(before).mean).toBeGreaterThan(1)
  expect(complaints).toEqual([])
})
