import { expect, test } from 'vitest'
import { materialField } from '../../src/core/material/fields.ts'
import { CLIPMAP_SIDE, ClipmapWindow, planClipmap } from '../../src/core/material/noiseClipmap.ts'
import { noise } from '../../src/core/noise.ts'
import * as materials from '../../src/presets/materials.ts'

const wrap = (texel) => ((texel % CLIPMAP_SIDE) + CLIPMAP_SIDE) % CLIPMAP_SIDE
const planOf = (look) => planClipmap(materialField.parse(look, ''), 0.6)?.levels ?? []

test('a clipmap window is read only where it holds the right texels, however it lags and jumps', () => {
  const window = new ClipmapWindow()
  const stored = new Float64Array(CLIPMAP_SIDE ** 3).fill(Number.NaN)
  const addressOf = ([x, y, z]) => wrap(x) + CLIPMAP_SIDE * (wrap(y) + CLIPMAP_SIDE * wrap(z))
  const nameOf = ([x, y, z]) => x + 1e4 * y + 1e8 * z
  const fill = ({ axis, from, to }) => {
    const [min, max] = [window.start.with(axis, from), window.start.map((part) => part + CLIPMAP_SIDE).with(axis, to)]
    for (let z = min[2]; z < max[2]; z++)
      for (let y = min[1]; y < max[1]; y++)
        for (let x = min[0]; x < max[0]; x++) stored[addressOf([x, y, z])] = nameOf([x, y, z])
  }
  let reads = 0
  for (let frame = 0; frame < 80; frame++) {
    const eye = [0, 1, 2].map((axis) => 150 * noise(frame / 70, 0.3, 0.7, axis) - (frame > 40 ? 333 : 0))
    window.follow(eye)
    for (let slabs = 0; slabs < 3; slabs++) {
      const slab = window.takeSlab()
      if (slab) fill(slab)
    }
    for (let corner = 0; corner < 8 && window.reach > 0; corner++, reads++) {
      const far = window.reach - 1e-9
      const texel = eye.map((part, axis) => ((corner >> axis) & 1 ? Math.ceil(part + far) : Math.floor(part - far)))
      expect(stored[addressOf(texel)]).toBe(nameOf(texel))
    }
  }
  expect(reads).toBeGreaterThan(500)
})

test('a clipmap window fills nothing while the eye trembles', () => {
  const window = new ClipmapWindow()
  window.follow([0, 0, 0])
  while (window.takeSlab());
  for (const x of [0.4, -0.4, 0.4]) {
    window.follow([x, x, x])
    expect(window.takeSlab()).toBeUndefined()
  }
})

test('noise is cached only where interpolation can stand in for it', () => {
  expect(planOf(materials.limestone).length).toBeGreaterThan(0)
  const sharp = [0.5, 0.501].map((position, i) => ({ position, color: [i, i, i] }))
  for (const change of [{ colormap: sharp }, { speed: 1 }, { noise: 'cellular' }, { gamma: 3 }, { pattern: 'sphere' }])
    expect(planOf({ ...materials.limestone, ...change })).toEqual([])
})
