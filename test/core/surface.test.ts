import fc from 'fast-check'
import { expect, test } from 'vitest'
import { extractSurface } from '../../src/core/index.ts'
import { enclosedVolume, openEdges, verticesOf, volumeOf } from '../support/mesh.ts'

test('a ball has its radius, its volume and outward normals, in index × spacing units', () => {
  const spacing = [0.25, 0.5, 1]
  const offset = (point) => point.map((part) => part - 10)
  const mesh = extractSurface(
    volumeOf([81, 41, 21], (...at) => -Math.hypot(...offset(at.map((i, axis) => i * spacing[axis]))), spacing),
    -8,
  )
  verticesOf(mesh).forEach((vertex, i) => {
    expect(Math.abs(Math.hypot(...offset(vertex)) - 8)).toBeLessThan(0.02)
    expect(
      offset(vertex).reduce((sum, part, axis) => sum + (part / 8) * mesh.normals[3 * i + axis], 0),
    ).toBeGreaterThan(0.995)
  })
  expect(enclosedVolume(mesh) / ((4 / 3) * Math.PI * 8 ** 3)).toBeCloseTo(1, 1)
})

test('any field with air all round is closed, with ambiguous cells, NaN and samples on the iso-value', () => {
  const sample = fc.constantFrom(-1, -0.3, 0, 0.4, 1, Number.NaN)
  fc.assert(
    fc.property(fc.constantFrom(4, 17, 58, 66), fc.infiniteStream(sample), (width, samples) => {
      const dims = [width, 5, 6]
      const isBorder = (at) => at.some((i, axis) => i === 0 || i === dims[axis] - 1)
      const mesh = extractSurface(
        volumeOf(dims, (...at) => (isBorder(at) ? -1 : samples.next().value)),
        0,
      )
      expect(openEdges([mesh])).toEqual([])
      expect([...mesh.positions, ...mesh.normals].every(Number.isFinite)).toBe(true)
    }),
    { seed: 3, numRuns: 40 },
  )
})

test('a volume with no crossing gives an empty mesh, and a bad one an error', () => {
  expect(
    extractSurface(
      volumeOf([3, 3, 3], () => 1),
      0,
    ).indices,
  ).toHaveLength(0)
  expect(() => extractSurface({ dims: [3, 3, 3], data: new Uint8Array(5) }, 0)).toThrow(
    'must hold 3 × 3 × 3 = 27 values',
  )
  expect(() => extractSurface(volumeOf([3, 3, 3], () => 1))).toThrow('isoValue must be a finite number')
})

test('a result can reuse the memory of a larger one, and outgrows a smaller one', () => {
  const cone = volumeOf([12, 12, 12], (...at) => -Math.hypot(...at.map((i) => i - 5.5)))
  const [small, large] = [-2, -5].map((isoValue) => extractSurface(cone, isoValue))
  expect(extractSurface(cone, -5, { reuse: small })).toEqual(large)
  const reused = extractSurface(cone, -2, { reuse: large })
  expect(reused).toEqual(small)
  expect(reused.indices.buffer).toBe(large.indices.buffer)
})
