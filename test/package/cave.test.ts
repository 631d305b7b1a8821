import { expect, test } from 'vitest'
import { nrrd, twoSquaresGlb } from '../support/files.ts'
import { canvasOf, drop } from '../support/pages.ts'
import { useScenes } from '../support/scenes.ts'

const openScene = useScenes()

test.each(['webgl2', 'webgpu'])(
  'the cave loads, can be walked and dug, and takes dropped files on %s',
  { timeout: 150_000 },
  async (backEnd) => {
    const { page, complaints, says } = await openScene(`?${backEnd}`, { width: 64, height: 40 })
    expect(await page.getAttribute('progress', 'value')).toBe('1')
    expect(await page.evaluate(() => window.page.meso.budget.targetFrameMs), 'in software').toBe(2000)

    await page.keyboard.down('KeyS')
    await page.waitForFunction(() => window.page.scene.activeCamera.position.z < -3)
    await page.keyboard.up('KeyS')
    const distanceToRock = (way) =>
      page.evaluate((direction) => {
        const { scene, meso } = window.page
        const cave = Array.from({ length: 20 }, (_, eid) => eid).find(
          (eid) => meso.components.IsoTerrain.voxelSize[eid],
        )
        return meso.terrain(cave).raycast(scene.activeCamera.position, direction).distance
      }, way)
    expect(await distanceToRock([0, -1, 0])).toBeCloseTo(1.6, 0)

    await page.evaluate(
      () =>
        window.page.scene.activeCamera.rotation.set(-Math.PI / 2, 0, 0) &&
        window.page.scene.activeCamera.getViewMatrix(true) &&
        0,
    )
    const ceiling = await distanceToRock([0, 1, 0])
    await page.keyboard.press('KeyE')
    expect(await distanceToRock([0, 1, 0])).toBeCloseTo(ceiling + 1.3, 0)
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
  await page.getByRole('button', { name: choice }).dispatchEvent('click')
  expect((await canvasOf(page)).difference(before).mean).toBeGreaterThan(1)
  expect(complaints).toEqual([])
})
