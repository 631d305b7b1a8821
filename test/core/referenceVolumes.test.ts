import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, test } from 'vitest'
import { readVolume } from '../../src/core/index.ts'
import { dataFolder, hasData } from '../../tools/referenceData.ts'

const references = hasData
  ? JSON.parse(readFileSync(join(dataFolder, 'expected.json'), 'utf8')).volumes
  : { absent: {} }
const closeTo = (value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= 1e-5 * Math.max(Math.abs(value), 1))

describe.skipIf(!hasData)('public volumes, against nibabel and pynrrd', () => {
  test.each(Object.entries(references))('%s', async (path, reference) => {
    const reading = readVolume(pathToFileURL(join(dataFolder, path)))
    if (reference.valid === false) return expect(reading).rejects.toThrow(/not an NRRD or NIfTI|"byte skip"/)
    const { dims, spacing, data } = await reading
    expect(dims).toEqual([0, 1, 2].map((axis) => reference.dims[axis] ?? 1))
    expect(spacing).toEqual([0, 1, 2].map((axis) => closeTo(reference.spacing?.[axis] ?? 1)))

    let [min, max, sum, count] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0, 0]
    for (let i = 0; i < data.length; i++) {
      if (Number.isNaN(data[i])) continue
      min = Math.min(min, data[i])
      max = Math.max(max, data[i])
      sum += data[i]
      count++
    }
    const frame = reference.firstFrame ?? reference
    expect([min, max, sum / count]).toEqual([frame.min, frame.max, frame.mean].map(closeTo))
    for (const {
      index: [x, y = 0, z = 0, time = 0],
      value,
    } of Object.values(reference.voxels)) {
      if (time === 0)
        expect(data[(z * dims[1] + y) * dims[0] + x]).toEqual(value === null ? Number.NaN : closeTo(value))
    }
  })
})
