import { hypertextures } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { onEachBackEnd } from '../support/onEach.ts'
import { createEngine, loseContext } from '../support/stage.ts'

const TARGET_MS = 20
const CLOUD = { Hypertexture: { ...hypertextures.cloud, body: 'sphere', shading: 'none' }, Transform: { scale: 2 } }

/** A stage on a clock of its own, by which a frame takes 3 ms, and `device.loadMs` more at full quality. */
async function openTimed(open, engine) {
  const stage = await open({ size: 64, engine })
  const { meso } = stage
  stage.spawn(CLOUD)
  await stage.shoot()
  const full = await meso.countSamples()
  const device = { loadMs: 40, now: performance.now(), times: [] }
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => device.now)
  onTestFinished(() => clock.mockRestore())
  meso.budget.targetFrameMs = TARGET_MS
  /** The times of the next frames, with a camera that never rests. */
  async function run(frames) {
    for (let i = 0; i < frames; i++) {
      stage.look([1e-3 * (i % 2), 0, -3])
      const samples = await meso.countSamples()
      device.times.push(3 + (device.loadMs * samples) / full)
      device.now += device.times.at(-1)
    }
    return device.times.slice(-frames)
  }
  return { ...stage, device, run }
}

function expectOnTarget(times) {
  expect(Math.max(...times)).toBeLessThan(1.15 * TARGET_MS)
  expect(Math.min(...times)).toBeGreaterThan(0.7 * TARGET_MS)
}

/** Stands in for WebGL's timer queries, under Babylon's own loop: each is `delay` frames late, and dies with its context. */
function fakeTimerQueries(engine, device, delay) {
  const gpu = { context: 0, isSilent: false }
  engine.getCaps().timerQuery = {}
  engine.onContextRestoredObservable.add(() => {
    gpu.context++
    engine.getCaps().timerQuery = {}
  })
  engine.startTimeQuery = () => ({ context: gpu.context, frame: device.times.length })
  engine.endTimeQuery = ({ context, frame }) =>
    device.times.length >= frame + delay && context === gpu.context && !gpu.isSilent ? 1e6 * device.times[frame] : -1
  return gpu
}

onEachBackEnd('targetFrameMs', (open, backEnd) => {
  async function ownEngine(options) {
    const engine = await createEngine(backEnd, options)
    onTestFinished(() => engine.dispose())
    return engine
  }

  test('is held by frame times, and gives the samples back when the load falls', async () => {
    const engine = await ownEngine()
    engine.getCaps().timerQuery = undefined
    const { meso, device, run } = await openTimed(open, engine)
    expectOnTarget((await run(35)).slice(25))
    expect(meso.stats).toMatchObject({ gpuMs: null, reason: null })
    device.loadMs = 6
    expect((await run(25)).at(-1)).toBeCloseTo(3 + 6, 0)
  })

  test.runIf(backEnd === 'webgl2')('is held by timer results that come five frames late', async () => {
    const engine = await ownEngine()
    const { meso, device, run } = await openTimed(open, engine)
    fakeTimerQueries(engine, device, 5)
    await run(10)
    device.loadMs = 60
    expectOnTarget((await run(90)).slice(50))
    expect(meso.stats.gpuMs / device.times.at(-1)).toBeCloseTo(1, 1)
  })

  test.runIf(backEnd === 'webgl2')('gpuMs follows the GPU again after anything that stops its timer', async () => {
    const engine = await ownEngine()
    const { meso, device, run } = await openTimed(open, engine)
    const gpu = fakeTimerQueries(engine, device, 2)
    meso.budget.targetFrameMs = 1000
    async function expectToFollow(loadMs, frames) {
      device.loadMs = loadMs
      await run(frames)
      expect(meso.stats.gpuMs / (3 + loadMs)).toBeCloseTo(1, 1)
    }
    await expectToFollow(10, 8)
    await loseContext(engine)
    await meso.whenReady()
    await expectToFollow(30, 8)
    engine.captureGPUFrameTime(false)
    await expectToFollow(50, 40)
    gpu.isSilent = true
    await run(35)
    expect(meso.stats.gpuMs).toBe(null)
  })

  test.runIf(backEnd === 'webgpu')('gpuMs is measured again on a restored device', async ({ skip }) => {
    const engine = await ownEngine({ deviceDescriptor: { requiredFeatures: ['timestamp-query'] } })
    if (!engine.getCaps().timerQuery) skip('this device has no timestamp queries')
    const { meso, spawn, shoot } = await open({ size: 16, engine })
    spawn(CLOUD)
    meso.budget.targetFrameMs = 1e5
    const nextResult = (last) =>
      vi.waitUntil(async () => (await shoot()) && meso.stats.gpuMs !== last && meso.stats.gpuMs, { timeout: 30_000 })
    const before = await nextResult(null)
    // Babylon does not catch the rejection of a read that is under way when the device goes.
    await engine._device.queue.onSubmittedWorkDone()
    await new Promise((resolve) => setTimeout(resolve, 200))
    await loseContext(engine)
    expect(await nextResult(before)).toBeGreaterThan(0)
  })
})
