import { getEventListeners } from 'node:events'
import { densities } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WorkerPool } from '../../src/workers/pool.ts'

const echo = (log) => () => ({
  async run({ input }) {
    log.push(input)
    return { output: { input } }
  },
  stop() {},
})
const open = () => ({ signal: new AbortController().signal })

test('the most urgent job goes first, and a cancelled one never runs', async () => {
  const log = []
  const pool = new WorkerPool(1, echo(log))
  const cancel = new AbortController()
  const jobs = [3, 1, 2].map((rank) => pool.run('any', rank, { ...open(), rank: () => rank }))
  const cancelled = pool.run('any', 0, { signal: cancel.signal })
  cancel.abort()
  await expect(cancelled).rejects.toThrow('abort')
  await Promise.all(jobs)
  expect(log).toEqual([1, 2, 3])
})

test.each([
  ['succeeds', async () => ({ output: {} })],
  ['throws', async () => ({ error: new Error('bad input') })],
  ['crashes its worker', () => Promise.reject(new Error('crash'))],
])('a job that %s leaves nothing on its signal', async (_, run) => {
  const { signal } = open()
  await Promise.allSettled([new WorkerPool(1, () => ({ run, stop() {} })).run('any', 5, { signal })])
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

test("one runner keeps a worker for each feature's tasks, and runs one task at a time", async () => {
  const [workers, busy] = [[], []]
  let running = 0
  class FakeWorker {
    names = []
    constructor() {
      workers.push(this)
    }
    addEventListener() {}
    postMessage({ name }) {
      this.names.push(name)
      busy.push(++running)
      setTimeout(() => running-- && this.onmessage({ data: { output: {} } }))
    }
    terminate() {
      this.isStopped = true
    }
  }
  vi.stubGlobal('Worker', FakeWorker)
  onTestFinished(() => vi.unstubAllGlobals())
  const pool = new WorkerPool(1)
  const [plain, caverns] = [{ density: densities.caves() }, { density: densities.caverns() }]
  const jobs = { layOutChunks: plain, openVolume: {}, meshChunk: plain, traceHorizon: caverns, findProps: caverns }
  await Promise.all(Object.entries(jobs).map(([name, input]) => pool.run(name, input, open())))
  pool.dispose()
  expect(workers.map(({ names }) => names)).toEqual([
    ['layOutChunks', 'meshChunk'],
    ['openVolume'],
    ['traceHorizon', 'findProps'],
  ])
  expect([Math.max(...busy), workers.every(({ isStopped }) => isStopped)]).toEqual([1, true])
})

test('a crashed worker is replaced and its job rerun', async () => {
  const runners = [{ run: () => Promise.reject(new Error('crash')), stop() {} }, echo([])()]
  expect(await new WorkerPool(1, () => runners.shift()).run('any', 5, open())).toEqual({ input: 5 })
})

test('a job that crashes every worker fails with the cause', async () => {
  const pool = new WorkerPool(1, () => ({ run: () => Promise.reject(new Error('out of memory')), stop() {} }))
  await expect(pool.run('any', 5, open())).rejects.toThrow('a worker failed: out of memory')
})
