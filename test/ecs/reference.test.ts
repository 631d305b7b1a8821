import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { schemas } from '../../src/components/index.ts'
import { openHeadless } from '../support/headless.ts'

/** Where each component's fields are declared, with their comments. */
const SOURCES = {
  ProceduralMaterial: [
    'core/material/fields',
    'core/material/solidTexture',
    'core/material/colormap',
    'core/material/particles',
    'core/material/tiling',
  ],
  TriplanarMaps: ['components/triplanarMaps', 'core/material/mapLayer', 'core/material/tiling'],
  Hypertexture: ['core/hypertexture/model', 'core/shading'],
  VolumeSplat: ['components/volumeSplat', 'core/volume/buildFields', 'core/volume/look/fireFields', 'core/shading'],
  IsoTerrain: ['components/isoTerrain', 'core/terrain/shape'],
}

/** The records within a component that get rows of their own. */
const NESTED = ['layers', 'particles', 'wall']

const KINDS = {
  flag: 'boolean',
  vector: '[x, y, z]',
  color: '[r, g, b]',
  entities: 'entity ids',
  transfer: 'stops',
  colormap: 'stops',
  matrix: '16 numbers',
  asset: 'URL or data',
}

function typeOf({ kind, options, variants, whole, min, above, max }) {
  if (options ?? variants) return (options ?? Object.keys(variants)).map((name) => `\`'${name}'\``).join(', ')
  const limits = [
    min !== undefined && `≥ ${min}`,
    above !== undefined && `> ${above}`,
    max !== undefined && `≤ ${max}`,
  ].filter(Boolean)
  return [whole ? 'whole number' : (KINDS[kind] ?? kind), ...limits].join(' ')
}

function rowsOf(fields, code, prefix = '') {
  return Object.entries(fields).flatMap(([name, field]) => {
    const comments = [...code.matchAll(new RegExp(`/\\*\\* (.*) \\*/\\n  +${name}[:,]`, 'g'))]
    const initial = JSON.stringify(field.initial) ?? ''
    const row = `| \`${prefix}${name}\` | ${typeOf(field)} | ${initial && initial.length < 32 ? `\`${initial}\`` : initial && '…'} | ${comments.at(prefix ? -1 : 0)?.[1] ?? ''} |`
    return NESTED.includes(name)
      ? [row, ...rowsOf((field.item ?? field).fields, code, field.item ? `${name}[].` : `${name}.`)]
      : row
  })
}

test('the reference says what the schemas do', async () => {
  const sections = Object.entries(schemas).map(([name, { fields }]) => {
    const files = SOURCES[name] ?? [`components/${name[0].toLowerCase()}${name.slice(1)}`]
    const code = files.map((file) => readFileSync(`src/${file}.ts`, 'utf8')).join('')
    return [`## ${name}\n`, '| Field | Type | Default | Meaning |', '|---|---|---|---|', ...rowsOf(fields, code)].join(
      '\n',
    )
  })
  const head =
    '# Reference\n\nMade from the schemas by `npx vitest run -u reference`. A field whose default is `null` may be set back to it.'
  await expect(`${[head, ...sections].join('\n\n')}\n`).toMatchFileSnapshot('../../docs/reference.md')
})

test("the example in the level format's description loads", async () => {
  const [, level] = /```json\n([\s\S]*?)```/.exec(readFileSync('docs/formats.md', 'utf8'))
  expect(await openHeadless().meso.load(level)).toHaveLength(2)
})
