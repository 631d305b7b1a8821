import { expect, onTestFinished, test, vi } from 'vitest'
import { waitUntilReady } from '../../src/ecs/readiness.ts'
import { Status } from '../../src/ecs/status.ts'

test('while jobs are left, waiting takes under half of the main thread, and it ends with the last job', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] })
  onTestFinished(() => vi.useRealTimers())
  const [status, scene] = [new Status(() => {}), { incrementRenderId() {}, isReady: () => true }]
  let [busy, endedAt] = [0, 0]
  const work = (ms) => {
    busy += ms
    vi.advanceTimersByTime(ms)
    return true
  }
  status.begun++
  setTimeout(() => status.ended++, 10_000)
  const loading = { update: () => work(5), isReady: () => work(20) }
  waitUntilReady(scene, status, loading, {}).then(() => (endedAt = performance.now()))
  await vi.runAllTimersAsync()
  expect(busy / endedAt).toBeLessThan(0.5)
  expect(endedAt).toBeGreaterThan(10_000)
  expect(endedAt).toBeLessThan(10_100)
})
