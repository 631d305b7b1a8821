import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readPoints, readVolume, readVolumeSeries } from '../../src/core/index.ts'
import { bytesOf, nifti, nrrd, tetrahedronPly } from '../support/files.ts'

const VALUES = [1, 2, 300, 4, -5, 6]
const HEAD = { type: 'short', dimension: 3, sizes: '3 2 1', spacings: '0.5 1 2', endian: 'little' }
const RAW = new Int16Array(VALUES)
const EXPECTED = { dims: [3, 2, 1], spacing: [0.5, 1, 2], data: RAW }
const textFile = nrrd({ ...HEAD, encoding: 'ascii' }, VALUES.join(' '))
const asText = new TextDecoder().decode(textFile)
const zipped = (bytes) => new Uint8Array(gzipSync(bytes))
const ramp = new Uint8Array([0, 1, 2, 3, 4, 5, 6, 7])

test.each([
  ['raw', nrrd({ ...HEAD, encoding: 'raw' }, RAW)],
  [
    'big-endian',
    nrrd(
      { ...HEAD, endian: 'big', encoding: 'raw' },
      RAW.map((value) => (value << 8) | ((value >> 8) & 255)),
    ),
  ],
  ['gzip', nrrd({ ...HEAD, encoding: 'gzip' }, zipped(RAW))],
  ['text', textFile],
  ['skips', nrrd({ ...HEAD, encoding: 'raw', 'line skip': 1, 'byte skip': 2 }, bytesOf('a line\nxx', RAW))],
  ['CRLF and trailing spaces', bytesOf(asText.replaceAll('\n', ' \r\n'))],
  ['a byte-order mark', bytesOf(`\ufeff${asText}`)],
  ['capitals', bytesOf(asText.toUpperCase())],
  [
    'a list of detached files',
    [
      new File([nrrd({ ...HEAD, encoding: 'raw', 'data file': 'LIST 1\na\nb' })], 'head'),
      new File([RAW.slice(3)], 'b'),
      new File([RAW.slice(0, 3)], 'a'),
    ],
  ],
])('NRRD: %s', async (_, source) => {
  expect(await readVolume(source)).toMatchObject(EXPECTED)
})

test('raw data is read with the dimensions given', async () => {
  expect(await readVolume(RAW, { raw: { dims: [3, 2, 1], type: 'int16', spacing: [0.5, 1, 2] } })).toEqual(EXPECTED)
})

test.each([
  [2, [10, 12, 14]],
  [0, [0, 1, 2]],
  [Number.NaN, [0, 1, 2]],
])('a NIfTI slope of %d scales as the standard says', async (slope, values) => {
  const { data } = await readVolume(
    nifti([2, 2, 2], ramp, (header) => {
      header.setFloat32(112, slope, true)
      header.setFloat32(116, 10, true)
    }),
  )
  expect([...data.subarray(0, 3)]).toEqual(values)
})

test('a NIfTI qform of a quarter turn about z, with a qfac of −1, gives its axes', async () => {
  const { orientation } = await readVolume(
    nifti([2, 2, 2], ramp, (header) => {
      header.setInt16(252, 1, true)
      header.setFloat32(76, -1, true)
      header.setFloat32(264, Math.SQRT1_2, true)
    }),
  )
  expect(orientation.flat()).toEqual([0, 1, 0, -1, 0, 0, 0, 0, -1].map((part) => expect.closeTo(part, 5)))
})

test('a series gives its first frame, a chosen one, or all', async () => {
  const file = nifti([2, 1, 1, 4], ramp)
  expect([...(await readVolume(file)).data, ...(await readVolume(file, { frame: 3 })).data]).toEqual([0, 1, 6, 7])
  expect(await readVolumeSeries(file)).toHaveLength(4)
})

test.each([
  ['a cut file', nrrd({ ...HEAD, encoding: 'raw' }, RAW.slice(1)), 'cut short'],
  [
    'a missing data file',
    [new File([nrrd({ ...HEAD, encoding: 'raw', 'data file': 'gone.raw' })], 'a.nhdr')],
    'its data file "gone.raw"',
  ],
  ['an error page', bytesOf('<!DOCTYPE html><html>'), 'an HTML page'],
  [
    'a header that claims too much',
    nrrd({ ...HEAD, sizes: '9000 9000 9000', encoding: 'raw' }),
    'more than the limit of 2 GiB',
  ],
  [
    'data that inflates past its header',
    nrrd({ ...HEAD, encoding: 'gzip' }, zipped(new Uint8Array(2 ** 24))),
    /more than|past/,
  ],
])('%s is refused with its cause', (_, source, cause) => expect(readVolume(source)).rejects.toThrow(cause))

test.each([
  ['NRRD', readVolume, nrrd({ ...HEAD, encoding: 'gzip' }, zipped(RAW))],
  ['text NRRD', readVolume, textFile],
  ['NIfTI', readVolume, nifti([2, 2, 2], ramp)],
  ['gzipped NIfTI', readVolume, zipped(nifti([2, 2, 2], ramp))],
  ['PLY', readPoints, bytesOf(tetrahedronPly)],
])('a cut or altered %s is read whole, or refused in words', (_, read, file) => {
  const place = fc.nat(file.length - 1)
  const damage = fc.record({
    length: fc.oneof(fc.constant(file.length), place),
    bytes: fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 3 }),
  })
  return fc.assert(
    fc.asyncProperty(damage, async ({ length, bytes }) => {
      const damaged = file.slice(0, length)
      for (const [at, byte] of bytes) damaged[at] = byte
      const result = await read(damaged).catch((error) => error)
      if (result instanceof Error)
        expect([TypeError, RangeError], result.message).not.toContain(result.cause?.constructor)
      else if (result.dims) expect(result.data).toHaveLength(result.dims[0] * result.dims[1] * result.dims[2])
      else expect(result.positions.length % 3).toBe(0)
    }),
    { seed: 7, numRuns: 400 },
  )
})
