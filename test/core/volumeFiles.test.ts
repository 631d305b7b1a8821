import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readPoints, readVolume, readVolumeSeries } from '../../src/core/index.ts'
import { cloudOf } from '../../src/core/volume/points.ts'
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
  ['hex', nrrd({ ...HEAD, encoding: 'hex' }, '0100 02\n00 2C01 0400 fbff 0600')],
  [
    'two gzip members and a newline',
    nrrd({ ...HEAD, encoding: 'gzip' }, bytesOf(zipped(RAW.slice(0, 2)), zipped(RAW.slice(2)), '\n')),
  ],
  [
    'the ends of its axes',
    nrrd(
      {
        ...HEAD,
        spacings: 'nan nan nan',
        'axis mins': '1 0 0',
        'axis maxs': '2 2 2',
        centers: 'node cell ???',
        encoding: 'raw',
      },
      RAW,
    ),
  ],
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

test.each([
  [
    'NRRD',
    nrrd(
      { type: 'uchar', dimension: 4, sizes: '3 2 1 1', kinds: 'RGB-color domain domain domain', encoding: 'raw' },
      ramp,
    ),
    [2, 5],
  ],
  [
    'NRRD by planes',
    nrrd(
      { type: 'uchar', dimension: 3, sizes: '2 1 3', kinds: 'space space 3-color', encoding: 'text' },
      '0 3 1 4 2 5',
    ),
    [2, 5],
  ],
  [
    'NRRD with alpha',
    nrrd(
      { type: 'uchar', dimension: 2, sizes: '4 2', kinds: 'RGBA-color domain', encoding: 'text' },
      '0 1 2 9 3 4 5 8',
    ),
    [9, 8],
  ],
  ['NIfTI', nifti([2, 1, 1], ramp, (header) => header.setInt16(70, 128, true)), [2, 5]],
])('colours are one frame: %s', async (_, file, values) => {
  expect(await readVolumeSeries(file)).toMatchObject([
    { dims: [2, 1, 1], rgb: ramp.slice(0, 6), data: Uint8Array.from(values) },
  ])
})

test.each([
  ['NIfTI', 0x0031696e, 'scan.img', ramp],
  ['Analyze', 0, 'scan.img.gz', zipped(ramp)],
])('a %s header is read with its image file', async (_, magic, name, image) => {
  const header = nifti([2, 2, 2], '', (view) => {
    view.setUint32(344, magic, true)
    view.setFloat32(108, 0, true)
  })
  const files = [new File([image], name), new File([header], 'scan.hdr')]
  expect((await readVolume(files)).data).toEqual(ramp)
  await expect(readVolume(files[1])).rejects.toThrow('its data file "scan.img"')
})

test('a large file is decoded piece by piece to the same values', async () => {
  const stored = new Int16Array(50 * 60 * 70).map((_, i) => i * i)
  const file = nifti([50, 60, 35, 2], stored, (header) => {
    header.setInt16(70, 4, true)
    header.setFloat32(112, 1, true)
    header.setFloat32(116, -1024, true)
  })
  const { data } = await readVolume(zipped(file), { frame: 1 })
  expect(data.findIndex((value, i) => value !== stored[data.length + i] - 1024)).toBe(-1)
})

const cloud = (properties, ...rows) =>
  bytesOf(
    `ply\nformat ascii 1.0\nelement vertex ${rows.length}\n${properties.replace(/(\w+ \w+),? ?/g, 'property $1\n')}end_header\n${rows.join('\n')}`,
  )

test('a scan keeps its doubles, its 16-bit colours and its intensity, and loses only its rows of nan', async () => {
  const properties = 'double x, double y, double z, ushort red, ushort green, ushort blue, float scalar_Intensity'
  const points = await readPoints(
    cloud(properties, '5403000.0 1 2 51400 25700 2570 7', 'nan nan nan 0 0 0 0', '5403000.4 1 2 0 0 0 8'),
  )
  expect([points.positions, points.colors, points.values].map((values) => [...values])).toEqual([
    [5403000, 1, 2, 5403000.4, 1, 2],
    [200, 100, 10, 0, 0, 0],
    [7, 8],
  ])
  const { positions, radii } = cloudOf({ ...points, radii: 0.1 })
  expect((positions[3] - positions[0]) / radii[0]).toBeCloseTo(4, 4)
})

test('Gaussian splats give their colours, sizes and opacities', async () => {
  const properties = 'x y z f_dc_0 f_dc_1 f_dc_2 opacity scale_0 scale_1 scale_2'.replace(/\w+/g, 'float $&,')
  const { colors, radii, values } = await readPoints(cloud(properties, `0 0 0 ${Math.sqrt(Math.PI)} 0 -9 0 -1 0 1`))
  expect([...colors, ...radii, ...values]).toEqual([1, 0.5, 0, 2, 0.5])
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
  ['gzip that fails its checksum', nrrd({ ...HEAD, encoding: 'gzip' }, zipped(RAW).with(-6, 0)), 'checksum'],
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
