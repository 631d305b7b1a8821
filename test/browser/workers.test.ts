import { exportGlb, materials, readPoints, readVolume, readVolumeSeries } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { nrrd } from '../support/files.ts'

const header = { type: 'uchar', dimension: 3, sizes: '2 1 1', encoding: 'raw' }
const bytes = nrrd(header, new Uint8Array([3, 9]))

test.each([
  ['bytes', () => bytes],
  ['a URL', () => new URL(URL.createObjectURL(new Blob([bytes])))],
  [
    'a header among its files',
    () =>
      new Set([
        new File([new Uint8Array([3, 9])], 'a.raw'),
        new File([nrrd({ ...header, 'data file': 'a.raw' }, '')], 'a.nhdr'),
      ]).values(),
  ],
])('a worker reads a volume from %s', async (_, sourceOf) => {
  expect([...(await readVolume(sourceOf())).data]).toEqual([3, 9])
  expect(await readVolumeSeries(sourceOf())).toHaveLength(1)
})

test("a worker's errors name their cause", async () => {
  await expect(readVolume('/data/missing.nrrd')).rejects.toThrow(/missing.nrrd.*404/)
  await expect(readVolume(bytes, { frame: -1 })).rejects.toThrow('frame must be')
  await expect(readVolume(new Response())).rejects.toThrow('a URL, bytes, or one or more Files')
  await expect(readPoints(bytes)).rejects.toThrow('it is not a PLY file')
})

test.each([
  ['reading', (signal) => readVolume(bytes, { signal })],
  ['an export', (signal) => exportGlb({ material: materials.granite, resolution: 4096, signal })],
])('cancelling %s stops its worker', async (_, start) => {
  const [job, stopped] = [new AbortController(), vi.spyOn(Worker.prototype, 'terminate')]
  onTestFinished(() => stopped.mockRestore())
  const work = start(job.signal)
  queueMicrotask(() => job.abort())
  await expect(work).rejects.toMatchObject({ name: 'AbortError' })
  expect(stopped).toHaveBeenCalledOnce()
})
