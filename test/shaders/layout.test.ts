import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const files = readdirSync('src', { recursive: true }).filter((name) => /\.\w+$/.test(name))

/** The TypeScript files of src/ that match, outside one folder. */
const matching = (pattern, folder) =>
  files.filter(
    (name) => name.endsWith('.ts') && !name.startsWith(folder) && pattern.test(readFileSync(`src/${name}`, 'utf8')),
  )

test("only src/babylon uses Babylon's private members, patches its shaders or empties a layer mask", () => {
  const pattern = /\._[a-z]|\{ _[a-z]\w*:|CUSTOM_(VERTEX|FRAGMENT)|getCustomCode|layerMask = 0/
  expect(matching(pattern, 'core').length).toBeGreaterThan(2)
  expect(matching(pattern, 'babylon')).toEqual([])
})

test('no shader is written in WGSL', () => {
  expect([
    ...files.filter((name) => name.endsWith('.wgsl')),
    ...matching(/\bfn \w+\(|fragmentInputs\./, 'babylon').filter((name) => !name.startsWith('gpu/compiler')),
  ]).toEqual([])
})
