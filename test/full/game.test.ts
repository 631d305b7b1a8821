import { expect, test } from 'vitest'
import { pilot } from '../support/pilot.ts'
import { useScenes } from '../support/scenes.ts'

// Mesa compiles and draws several times as fast as SwiftShader.
const openScene = useScenes({ onGpu: true })
const SMALL = { width: 48, height: 30 }

test('the game is played from the mouth to the goal with a gamepad, and resumes there', {
  timeout: 900_000,
}, async () => {
  const { page, complaints } = await openScene('?seed=1', SMALL)
  page.setDefaultTimeout(600_000)
  const log = await page.evaluate(pilot)
  expect(log.biomes).toEqual(['limestone', 'mossyGrotto', 'crystal'])
  expect(log).toMatchObject({ blankFrames: 0, framesInRock: 0, hasWaded: true })
  expect(log.nearestCreature).toBeLessThan(3.5)
  expect(log.gold).toBeGreaterThan(0)
  expect(await page.isVisible('#won')).toBe(true)

  const state = () =>
    page.evaluate(() => {
      const { game, page } = window
      const lights = page.scene.lights.filter((light) => light.range === 11).length
      const place = game.player.position.asArray().map(Math.round)
      return { place, lights, gold: game.Miner.gold[game.miner], edits: game.terrain.edits }
    })
  await page.waitForFunction(() => Object.values(localStorage).join().includes('"hasWon":true'))
  await page.waitForTimeout(4000)
  const before = await state()
  await page.reload()
  await page.waitForSelector('body[data-state=ready] #won')
  expect(before.lights).toBe(1)
  expect(await state()).toEqual(before)
  expect(complaints).toEqual([])
})

test('on a phone, thumbs walk and look, and buttons act', { timeout: 300_000 }, async () => {
  const { page, complaints } = await openScene('?seed=2', SMALL)
  const touch = (type, pointerId, clientX, clientY) =>
    page.dispatchEvent('canvas', type, { pointerType: 'touch', pointerId, clientX, clientY })
  await page.evaluate(() => (window.start = window.game.player.pose))
  await touch('pointerdown', 1, 10, 20)
  await touch('pointerdown', 2, 40, 10)
  await touch('pointermove', 1, 10, -10)
  await touch('pointermove', 2, 40, 210)
  await page.waitForFunction(() => Math.hypot(...[0, 2].map((i) => window.game.player.pose[i] - window.start[i])) > 1)
  await touch('pointerup', 1, 10, -10)
  expect(await page.evaluate(() => window.game.player.pose[3] - window.start[3])).toBeCloseTo(0.6, 5)
  await page.dispatchEvent('[data-action=mine]', 'pointerdown')
  await page.waitForFunction(() => window.game.terrain.edits.length === 1)
  expect(complaints).toEqual([])
})
