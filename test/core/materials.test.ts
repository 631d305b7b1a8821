import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { bakeMaps, bakeTexture, parseGlpTexture } from '../../src/core/index.ts'
import { bytesOf } from '../support/files.ts'
import { Picture } from '../support/picture.ts'

/** The numbers are those of the pink marble in the 1998 report on the GLP library. */
const MARBLE = readFileSync('test/fixtures/marble.glp', 'utf8')
const GREYS = [0, 1].map((level) => ({ position: level, color: [level, level, level] }))
const redsOf = ({ data }) => [...data].filter((_, i) => i % 4 === 0)

test.each([
  ['as it is', MARBLE],
  ['with CRLF', MARBLE.replaceAll('\n', '\r\n')],
  ['with a byte-order mark', bytesOf(`\ufeff${MARBLE}`)],
  ['as UTF-16', new Uint8Array(Buffer.from(`\ufeff${MARBLE}`, 'utf16le'))],
  ['in capitals', MARBLE.toUpperCase()],
])('a GLP texture loads %s', (_, source) => {
  const marble = parseGlpTexture(source)
  expect(marble).toMatchObject({
    pattern: 'gradient',
    profile: 'ramp',
    patternAmplitude: 0.74,
    repeat: 4,
    octaves: 4,
    amplitudeFactor: 0.5,
    components: 1,
  })
  expect(marble.noiseAmplitude).toBeCloseTo(0.2 * (1 + 1 / 2 + 1 / 4 + 1 / 8))
  expect(marble.colormap[1]).toMatchObject({ position: 0.053704, color: [0.8, 0.2, 0.2], alpha: 1 })
  expect(marble.placement.slice(4, 7)).toEqual([-0.002717, 0.204226, -0.007168])
})

test('a fault in a GLP texture is given with its line', () => {
  expect(() => parseGlpTexture(MARBLE.replace('repeat 4', 'repeat many'))).toThrow('line 9: expected a number')
  expect(() => parseGlpTexture(MARBLE.replace('octave 4', 'octave 0'))).toThrow('line 25: octave must be at least 1')
  expect(() => parseGlpTexture(MARBLE.slice(0, -3))).toThrow('"noise" is not closed')
})

test.each([
  [{ pattern: 'gradient' }, (x) => x],
  [{ pattern: 'gradient', profile: 'triangle', patternAmplitude: 0.5 }, (x) => Math.min(x, 1 - x)],
  [{ pattern: 'gradient', profile: 'sine' }, (x) => Math.sin(Math.PI * x) ** 2],
  [{ pattern: 'gradient', gamma: 2, repeat: 3 }, (x) => (3 * x * x) % 1],
  [{ pattern: 'cylinder' }, (x, y) => (x * x + y * y) / 2],
  [{ pattern: 'sphere' }, (x, y) => (x * x + y * y) / 3],
])('without noise %j is its formula', (values, formula) => {
  const baked = bakeTexture({ ...values, noiseAmplitude: 0, colormap: GREYS }, { width: 8, height: 8 })
  expect(redsOf(baked)).toEqual(
    redsOf(Picture.from(baked, (x, y) => Array(3).fill(formula((x + 0.5) / 8, (y + 0.5) / 8)))),
  )
})

test('a seamless bake changes no more across its edges than within', () => {
  const reds = redsOf(
    bakeTexture(
      { pattern: 'noise', noiseAmplitude: 1, frequency: 0.5, octaves: 1, colormap: GREYS },
      { width: 64, height: 64, seamless: true },
    ),
  )
  const stepAt = (x) =>
    Math.hypot(...Array.from({ length: 64 }, (_, y) => reds[64 * y + x] - reds[64 * y + ((x + 1) % 64)]))
  expect(stepAt(63)).toBeLessThan(1.2 * Math.max(...[10, 20, 30, 40, 50].map(stepAt)))
})

test('baked normals lean away from rising heights, and the finish is in green and blue', () => {
  const { normal, height, roughness } = bakeMaps(
    { bump: 1, octaves: 1, frequency: 0.4, roughness: 0.6, metallic: 0.2 },
    { width: 32, height: 1 },
  )
  const [leans, heights] = [normal, height].map(redsOf)
  for (let x = 1; x < 31; x++) expect((leans[x] - 127.5) * (heights[x + 1] - heights[x - 1])).toBeLessThan(2)
  expect(Math.max(...leans)).toBeGreaterThan(150)
  expect([...roughness.data.subarray(1, 3)]).toEqual([153, 51])
})
