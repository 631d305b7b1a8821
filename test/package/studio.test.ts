import { readFileSync } from 'node:fs'
import { bakeTexture, materials } from 'mesoscape'
import { PNG } from 'pngjs'
import { expect, onTestFinished, test } from 'vitest'
import { nrrd } from '../support/files.ts'
import { canvasOf, drop } from '../support/pages.ts'
import { useScenes } from '../support/scenes.ts'
import { block, vdb } from '../support/vdb.ts'

const openScene = useScenes()
const SUBJECT = 3
const SLOW = { timeout: 150_000 }

async function openStudio(backEnd, viewport = { width: 800, height: 480 }) {
  const { page, complaints, says } = await openScene(`studio/?${backEnd}`, viewport)
  await page.evaluate(() => {
    window.page.scene.getEngine().setHardwareScalingLevel(4)
    window.page.meso.budget.targetFrameMs = Number.POSITIVE_INFINITY
  })
  onTestFinished(() => expect(complaints).toEqual([]))
  const press = (name) => page.getByRole('button', { name, exact: true }).first().click()
  /** The input or list beside a label of the panel. */
  const control = (label) =>
    page.locator(`.tp-lblv:has(> .tp-lblv_l:text-is("${label}"))`).locator('input, select').first()
  const read = (component, field, eid = SUBJECT) =>
    page.evaluate(
      ([name, key, id]) => JSON.parse(JSON.stringify(window.page.meso.components[name][key][id] ?? null)),
      [component, field, eid],
    )
  /** Presses at one share of an element's size and moves to another. The button stays down. */
  async function drag(selector, from, to) {
    await page.locator(selector).first().scrollIntoViewIfNeeded()
    const { x, y, width, height } = await page.locator(selector).first().boundingBox()
    await page.mouse.move(x + from[0] * width, y + from[1] * height)
    await page.mouse.down()
    await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 3 })
  }
  const download = async (name) =>
    readFileSync(await (await Promise.all([page.waitForEvent('download'), press(name)]))[0].path())
  return { page, says, press, control, read, drag, download }
}

test('the picture follows the editors while they are dragged, and each drag undoes as one step', SLOW, async () => {
  const { page, press, control, read, drag } = await openStudio('webgl2')
  const [before, stops] = [await canvasOf(page), await read('ProceduralMaterial', 'colormap')]
  await drag('[aria-label=colormap]', [0.594, 0.07], [0.1, 0.07])
  expect((await canvasOf(page)).difference(before).mean).toBeGreaterThan(0.2)
  await page.mouse.up()
  expect((await read('ProceduralMaterial', 'colormap'))[4].position).toBeCloseTo(0.08, 1)
  await press('Undo')
  expect(await read('ProceduralMaterial', 'colormap')).toEqual(stops)

  await control('scale').fill('-2')
  await page.keyboard.press('Enter')
  expect(await page.getByRole('alert').textContent()).toContain('scale must be above 0, got -2')

  await press('fur')
  await press('ProceduralMaterial')
  await press('Hypertexture')
  await drag('[aria-label="shape curve"]', [0.85, 0.5], [0.972, 0.93])
  await page.mouse.up()
  expect((await read('Hypertexture', 'layers'))[0].shape.at(-1)).toEqual([expect.closeTo(1, 1), expect.closeTo(0, 1)])
  await press('Paint by noise × density')
  const table = (await read('Hypertexture', 'layers'))[0].shape
  await drag('[aria-label="shape table"]', [0.55, 0.5], [0.6, 0.5])
  await page.mouse.up()
  expect(
    [table, (await read('Hypertexture', 'layers'))[0].shape].map(({ data }) => Math.round(data[8 * 32 + 18])),
  ).toEqual([1, 0])
})

test(
  'gizmos move, scale and turn an entity and move its texture and a light, and brushes dig and paint',
  SLOW,
  async () => {
    const { page, press, control, read, drag } = await openStudio('webgpu')
    await control('tool').selectOption('move')
    async function dragAlongX(from, height = 0.5) {
      await canvasOf(page)
      await drag('main > canvas', [from, height], [from + 0.1, height])
      await canvasOf(page)
      await page.mouse.up()
    }
    await dragAlongX(0.58)
    const [x, ...rest] = await read('Transform', 'position')
    expect([x > 0.1, rest]).toEqual([true, [0, 0]])
    await press('Undo')
    await control('tool').selectOption('scale')
    await dragAlongX(0.58)
    expect(await read('Transform', 'scale')).toEqual([expect.toSatisfy((scale) => scale > 1.05), 1, 1])
    await press('Undo')
    await control('tool').selectOption('turn')
    await dragAlongX(0.53, 0.575)
    expect(await read('Transform', 'rotation')).toEqual([
      expect.closeTo(0),
      expect.toSatisfy((turn) => turn < -0.1),
      expect.closeTo(0),
    ])
    await press('Undo')
    await control('tool').selectOption('move')
    await control('on the texture').dispatchEvent('click')
    await dragAlongX(0.58)
    expect([(await read('ProceduralMaterial', 'placement'))[12] < -0.1, await read('Transform', 'position')]).toEqual([
      true,
      [0, 0, 0],
    ])

    // A light has no texture, so the gizmo takes the entity. Its marker follows, and leaves the light's direction alone.
    const lightAndMarker = () =>
      page.evaluate(() => {
        const { scene, meso } = window.page
        const layer = scene.getEngine()._virtualScenes.find((each) => each.getMeshByName('directionalLight'))
        const marker = layer?.getMeshByName('directionalLight').getAbsolutePosition().asArray()
        return { marker, direction: meso.node(2).getChildren()[0].direction.asArray() }
      })
    const { direction } = await lightAndMarker()
    await control('entity').selectOption({ label: '2: Light' })
    await dragAlongX(0.58)
    const position = await read('Transform', 'position', 2)
    expect(position[0]).toBeGreaterThan(0.1)
    await page.evaluate(() => {
      window.page.meso.components.Transform.rotation[2] = [0, 1, 0]
    })
    await canvasOf(page)
    expect(await lightAndMarker()).toEqual({ marker: position.map((part) => expect.closeTo(part)), direction })

    await page.evaluate(() =>
      window.page.spawn({ IsoTerrain: { density: { type: 'plane', offset: -0.6 }, viewDistance: 4 } }),
    )
    const edits = () => page.evaluate(() => window.page.meso.terrain(4).edits.length)
    await control('tool').selectOption('dig')
    await drag('main > canvas', [0.3, 0.9], [0.7, 0.9])
    await page.mouse.up()
    expect(await edits()).toBeGreaterThan(1)
    await press('Undo')
    expect(await edits()).toBe(0)

    await page.evaluate(() => {
      window.page.meso.components.IsoTerrain.rocks[4] = [
        { name: 'stone' },
        { name: 'clay', where: { type: 'constant', value: -1 } },
      ]
    })
    await control('tool').selectOption('paint')
    await control('rock').selectOption('clay')
    await drag('main > canvas', [0.3, 0.9], [0.32, 0.9])
    await page.mouse.up()
    const painted = await page.evaluate(() => {
      const terrain = window.page.meso.terrain(4)
      const [x, y, z] = terrain.edits[0].center
      return terrain.rockAt({ x, y: y - 0.3, z })
    })
    expect(painted).toBe('clay')
  },
)

test('on a phone it takes a volume and a photo, and gives a level, code and a GLB', SLOW, async () => {
  const { page, says, press, control, read, drag, download } = await openStudio('webgl2', { width: 360, height: 640 })
  expect(await page.evaluate(() => document.body.scrollWidth)).toBe(360)
  const name = '<img src=x onerror=alert(1)>\'"`.nrrd'
  await drop(page, {
    [name]: nrrd({ type: 'uchar', dimension: 3, sizes: '2 2 2', encoding: 'text' }, '0 1 2 3 4 5 6 255'),
  })
  await says(`Added ${name}`)
  await control('set transfer').dispatchEvent('click')
  await drag('[aria-label="transfer function"]', [0.75, 0.9], [0.5, 0.07])
  await page.mouse.up()
  expect((await read('VolumeSplat', 'transfer')).at(-1)).toMatchObject({
    value: expect.closeTo(127.5, -1),
    extinction: expect.closeTo(5000, -3),
  })
  await press('TypeScript')
  expect(await page.getByLabel('TypeScript').inputValue()).toContain(
    `volume: ${JSON.stringify(encodeURIComponent(name))},`,
  )
  expect(await page.locator('img').count()).toBe(0)
  await press('Close')
  const level = await download('Save level')

  const photo = PNG.sync.write(bakeTexture(materials.granite, { width: 128, height: 128 }))
  await drop(page, { 'stone.png': photo })
  await page.locator('#work button').dispatchEvent('click')
  await says('Cancelled')
  await drop(page, { 'stone.png': photo })
  await says('Added stone.png')
  expect([await page.locator('#fit').isVisible(), await read('ProceduralMaterial', 'pattern')]).toEqual([
    true,
    'fitted',
  ])
  expect((await download('Export GLB')).subarray(0, 4).toString()).toBe('glTF')
  await press('Use it tiled')
  expect(await read('ProceduralMaterial', 'pattern')).toBe('tiled')
  await page.evaluate(() => window.page.meso.whenReady())

  await drop(page, { 'level.json': level.subarray(0, 200) })
  await says('Cannot load the level: it is cut short')
  await drop(page, { 'level.json': level })
  await says('Added level.json')
  expect([await read('ProceduralMaterial', 'pattern'), await read('VolumeSplat', 'size', SUBJECT + 3)]).toEqual([
    null,
    1.3,
  ])
  await press('Undo')
  expect(await read('ProceduralMaterial', 'pattern')).toBe('tiled')

  const puff = (height) => vdb({ density: block([0, 0, 0], [4, height, 4], 1) })
  await drop(page, { 'puff_1.vdb': puff(4), 'puff_2.vdb': puff(9) })
  await says('Added puff_1.vdb')
})
