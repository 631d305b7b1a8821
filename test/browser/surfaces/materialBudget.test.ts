import { bakeTexture } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { openSquare, SOFT, SPECTRUM } from '../../support/square.ts'

const SIZE = { width: 48, height: 48 }
const PIXELS = 48 * 48
const GRAINY = { ...SOFT, mapping: 'uv', frequency: 0.15, octaves: 4, amplitudeFactor: 0.9 }
/** Enough for the detail to fade from all to the least. */
const FADE_FRAMES = 12

/** The mean size of the second differences along the rows, which fine grain raises. */
function grainOf({ pixels }) {
  const bends = pixels.flatMap(([red], i) =>
    i % 48 < 2 ? [] : Math.abs(red - 2 * pixels[i - 1][0] + pixels[i - 2][0]),
  )
  return bends.reduce((sum, bend) => sum + bend) / bends.length
}

onEachBackEnd('a material under a low budget', (open) => {
  test('fades its finest octaves out and back, keeps its mean colour, and compiles nothing', async () => {
    const { spawn, square, shoot, render, meso, engine } = await openSquare(open)
    spawn({ Model: { source: square }, ProceduralMaterial: GRAINY })
    const full = await shoot()
    const compiles = vi.spyOn(engine, 'createEffect')
    onTestFinished(() => compiles.mockRestore())
    meso.budget.samplesPerFrame = 2 * PIXELS
    const pictures = [full, ...Array.from({ length: FADE_FRAMES }, render)]
    const low = pictures.at(-1)
    expect(meso.stats.materialDetail).toBe(0.5)
    expect(grainOf(low)).toBeLessThan(0.4 * grainOf(full))
    expectColor(low.mean, full.mean, 4 / 255)
    const steps = pictures.slice(1).map((picture, i) => picture.difference(pictures[i]).rms)
    expect(Math.max(...steps)).toBeLessThan(0.4 * low.difference(full).rms)
    meso.budget.samplesPerFrame = 4 * PIXELS
    expect(Array.from({ length: FADE_FRAMES }, render).at(-1).difference(full).max).toBe(0)
    expect(compiles).not.toHaveBeenCalled()
  })

  test("drops a fit's weakest noise, wherever the fit lists it", async () => {
    const { spawn, square, shoot, render, meso } = await openSquare(open)
    const fitOf = (weak) => ({
      pattern: 'fitted',
      mapping: 'uv',
      spectrum: { ...SPECTRUM, noises: [[3, 3, 0, weak, 0, 0], SPECTRUM.noises[0]] },
    })
    spawn({ Model: { source: square }, ProceduralMaterial: fitOf(0.3) })
    const without = bakeTexture(fitOf(0), SIZE)
    expect((await shoot()).difference(without).max).toBeGreaterThan(10)
    meso.budget.samplesPerFrame = PIXELS
    expect(Array.from({ length: FADE_FRAMES }, render).at(-1).difference(without).max).toBeLessThanOrEqual(2)
  })

  test('takes as few as a quarter of its parallax steps', async () => {
    const { spawn, square, shoot, render, look, add, meso } = await openSquare(open)
    const stripes = (period) => Picture.from({ width: 32, height: 32 }, (x) => grey(Number(x % period < period / 2)))
    const wall = { albedo: stripes(16), height: stripes(4), size: 1, depth: 0.3 }
    const eid = spawn({ Model: { source: square }, TriplanarMaps: { wall, steps: 4 } })
    look([-2, 0, -2])
    const fewSteps = await shoot()
    add(eid, { TriplanarMaps: { steps: 16 } })
    expect((await shoot()).difference(fewSteps).mean).toBeGreaterThan(2)
    meso.budget.samplesPerFrame = 1
    expect(Array.from({ length: FADE_FRAMES }, render).at(-1).difference(fewSteps).max).toBe(0)
  })

  test('is steered by targetFrameMs in a scene without media', async () => {
    const { spawn, square, shoot, frame, meso, engine } = await openSquare(open)
    engine.setSize(128, 128)
    spawn({ Model: { source: square }, ProceduralMaterial: GRAINY })
    await shoot()
    // A simulated device without timer queries, whose frames take 4 ms and 36 more at full detail.
    let now = performance.now()
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
    const caps = engine.getCaps()
    const { timerQuery } = caps
    caps.timerQuery = undefined
    onTestFinished(() => clock.mockRestore() ?? void Object.assign(caps, { timerQuery }))
    const frameMs = () => 4 + 36 * meso.stats.materialDetail
    const run = (targetFrameMs) => {
      meso.budget.targetFrameMs = targetFrameMs
      for (let frames = 0; frames < 50; frames++) {
        frame()
        now += frameMs()
      }
      return frameMs()
    }
    const steered = run(25)
    expect(steered).toBeGreaterThan(0.75 * 25)
    expect(steered).toBeLessThan(1.06 * 25)
    expect(run(60)).toBe(40)
  })
})
