import { afterEach, beforeEach, describe, expect, onTestFinished, vi } from 'vitest'
import { BACK_ENDS, createStage } from './stage.ts'

/** Declares tests for both back ends. They open stages through `open`, and fail on any warning from Babylon or the GPU. */
export function onEachBackEnd(title, declare) {
  describe.each(BACK_ENDS)(`${title} on %s`, (backEnd) => {
    let spies
    beforeEach(() => {
      spies = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'error')]
    })
    afterEach(() => {
      const complaints = spies.flatMap((spy) => spy.mock.calls.map(([message]) => String(message)))
      for (const spy of spies) spy.mockRestore()
      expect(complaints.filter((message) => !/context (lost|successfully restored)/.test(message))).toEqual([])
    })
    declare(async (options) => {
      const stage = await createStage(backEnd, options)
      onTestFinished(stage.dispose)
      return stage
    }, backEnd)
  })
}

export function expectColor(actual, expected, tolerance = 2 / 255) {
  const gap = Math.max(...expected.map((part, i) => Math.abs(part - actual[i])))
  expect(
    gap,
    `got ${actual.map((part) => part.toFixed(3))}, expected ${expected.map((part) => part.toFixed(3))}`,
  ).toBeLessThanOrEqual(tolerance)
}

export const grey = (level) => [level, level, level]
