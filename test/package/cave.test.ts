import { createServer } from 'vite'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { nrrd, twoSquaresGlb } from '../support/files.ts'
import { drop, launch, visit } from '../support/pages.ts'

let server
let browser
beforeAll(async () => {
  server = await (await createServer({ configFile: 'tools/scenes.config.ts', logLevel: 'error' })).listen()
  browser = await launch()
}, 60_000)
afterAll(() => Promise.all([browser.close(), server.close()]))

test.each(['webgl2', 'webgpu'])(
  'the cave loads, can be walked and takes dropped files on %s',
  { timeout: 150_000 },
  async (backEnd) => {
    const { page, complaints } = await visit(browser, `${server.resolvedUrls.local[0]}?${backEnd}`, {
      width: 64,
      height: 40,
    })
    await page.waitForSelector('body[data-state=ready]')
    expect(await page.getAttribute('progress', 'value')).toBe('1')

    await page.keyboard.down('KeyS')
    await page.waitForFunction(() => window.page.scene.activeCamera.position.z < -4)
    await page.keyboard.up('KeyS')
    const eyeHeight = await page.evaluate(() => {
      const { scene, meso } = window.page
      const cave = Array.from({ length: 20 }, (_, eid) => eid).find((eid) => meso.components.IsoTerrain.voxelSize[eid])
      return meso.terrain(cave).raycast(scene.activeCamera.position, { x: 0, y: -1, z: 0 }).distance
    })
    expect(eyeHeight).toBeCloseTo(1.6, 0)

    const says = (text) =>
      page.waitForFunction((wanted) => document.getElementById('notice').textContent.includes(wanted), text)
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
