import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { allocate } from '../../src/core/budget/allocate.ts'
import { FrameControl } from '../../src/core/budget/frameControl.ts'

describe('the allocator', () => {
  const demand = fc.record({
    cost: fc.integer({ min: 1, max: 1e6 }),
    weight: fc.integer({ min: 1, max: 1e4 }),
    least: fc.constantFrom(0.001, 0.05),
    most: fc.constantFrom(0.5, 1),
    isBrittle: fc.boolean(),
  })

  test('spends the budget, as far as each demand allows', () => {
    fc.assert(
      fc.property(fc.array(demand, { maxLength: 30 }), fc.nat(2e7), (demands, budget) => {
        const qualities = allocate(demands, budget)
        const costAt = (qualityOf) => demands.reduce((sum, each, i) => sum + each.cost * qualityOf(each, i), 0)
        const possible = Math.min(
          Math.max(
            budget,
            costAt(({ least }) => least),
          ),
          costAt(({ most }) => most),
        )
        expect(Math.abs(costAt((_, i) => qualities[i]) - possible)).toBeLessThanOrEqual(1e-4 * possible)
        expect(demands.every(({ least, most }, i) => qualities[i] >= least && qualities[i] <= most)).toBe(true)
      }),
      { seed: 8 },
    )
  })

  test('gives twice the samples for four times the weight', () => {
    const demands = [1, 4].map((weight) => ({ cost: 100, weight, least: 0, most: 1 }))
    expect(allocate(demands, 60)).toEqual([expect.closeTo(0.2, 3), expect.closeTo(0.4, 3)])
  })
})

describe('the frame controller', () => {
  const [WANTED, TARGET] = [40e6, 1000 / 60]

  /** A device whose frames take 3 ms plus their samples' time, and whose timings come two frames late. */
  function simulate(frames, { msPerMillion, hasTimer = false, hasVsync = false, cpuMs = 2, hitchAt = -1 }) {
    const [control, trace] = [new FrameControl(), []]
    for (let frame = 0; frame < frames; frame++) {
      const samples = Math.min(control.limit, WANTED)
      const gpuMs = (3 + (samples / 1e6) * msPerMillion(frame)) * (1 + 0.02 * Math.sin(frame * 2.4))
      const busyMs = Math.max(gpuMs, cpuMs)
      const frameMs = frame === hitchAt ? 5000 : hasVsync ? TARGET * Math.ceil(busyMs / TARGET) : busyMs
      trace.push({ samples, frameMs, cpuMs, gpuMs: hasTimer ? gpuMs : undefined })
      if (frame >= 2) control.record({ ...trace[frame - 2], samples }, TARGET)
    }
    return trace
  }

  test.each([true, false])('settles within 30 frames of a 4× load step and stays (timer: %s)', (hasTimer) => {
    const after = simulate(900, { hasTimer, msPerMillion: (frame) => (frame < 300 ? 0.5 : 2) }).slice(330)
    expect(after.every(({ frameMs }) => frameMs < 1.08 * TARGET && frameMs > 0.75 * TARGET)).toBe(true)
    expect(new Set(after.map(({ samples }) => samples)).size).toBeLessThanOrEqual(3)
  })

  test('takes the samples back within 30 frames when the load falls', () => {
    const trace = simulate(340, { hasTimer: true, msPerMillion: (frame) => (frame < 300 ? 2 : 0.5) })
    expect(trace[330].frameMs).toBeGreaterThan(0.75 * TARGET)
  })

  test.each([1, 3, 5, 8])('holds still with one timer query at a time, whose result is %i frames late', (delay) => {
    const [control, trace] = [new FrameControl(), []]
    let [timedFrame, gpuMs] = [0, undefined]
    for (let frame = 0; frame < 900; frame++) {
      const samples = Math.min(control.limit, WANTED)
      trace.push((3 + (samples / 1e6) * (frame < 300 ? 0.5 : 2)) * (1 + 0.02 * Math.sin(frame * 2.4)))
      const isNew = frame > timedFrame + delay
      if (isNew) [gpuMs, timedFrame] = [trace[timedFrame], frame]
      const isRepeat = gpuMs !== undefined && !isNew
      control.record({ frameMs: trace[frame], cpuMs: 2, gpuMs, isRepeat, samples }, TARGET)
    }
    const after = trace.slice(300 + 12 * (delay + 1))
    expect(Math.min(...after)).toBeGreaterThan(0.75 * TARGET)
    expect(Math.max(...after)).toBeLessThan(1.1 * TARGET)
  })

  test('under vsync it seldom misses a frame, and uses most of the time', () => {
    const settled = simulate(6000, { hasVsync: true, msPerMillion: () => 1 }).slice(1000)
    expect(settled.filter(({ frameMs }) => frameMs > 1.01 * TARGET).length / settled.length).toBeLessThan(0.01)
    expect(settled.at(-1).samples).toBeGreaterThan(0.6 * (TARGET - 3) * 1e6)
  })

  test.each([
    ['a CPU-bound game', { cpuMs: 40 }],
    ['a pause in a background tab', { hitchAt: 50 }],
  ])('%s costs no quality', (_, device) => {
    expect(simulate(300, { msPerMillion: () => 0.2, ...device }).every(({ samples }) => samples === WANTED)).toBe(true)
  })
})
