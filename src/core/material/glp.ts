// The text format of the GLP library (1998): blocks of "key numbers" lines. Words after the numbers are remarks.

import { messageOf } from '../files/download.js'
import { decodeText } from '../files/text.js'
import { octaveWeights } from '../noise.js'
import type { Fields } from '../schema.js'
import { mismatch } from '../schema.js'
import type { ProceduralMaterialValues } from './fields.js'
import { materialField, proceduralMaterialFields } from './fields.js'

const WORDS: Record<string, Record<string, string>> = {
  type: {
    gradient: 'gradient',
    cylinder: 'cylinder',
    cylindre: 'cylinder',
    sphere: 'sphere',
    noise: 'noise',
    none: 'noise',
  },
  func: { ramp: 'ramp', triangle: 'triangle', triangular: 'triangle', sine: 'sine', sinus: 'sine', sinusoidal: 'sine' },
}

/** How many numbers each key takes, and what it sets. */
const KEYS: Record<string, Record<string, [count: number, field?: string]>> = {
  colormap: { pts: [1], repeat: [1, 'repeat'], gamma: [1, 'gamma'] },
  pattern: { type: [0, 'pattern'], func: [0, 'profile'], amplitude: [1, 'patternAmplitude'], matrix: [0] },
  noise: {
    octave: [1, 'octaves'],
    freq_mult: [1, 'frequencyFactor'],
    amp_div: [1, 'amplitudeFactor'],
    amplitude: [1, 'noiseAmplitude'],
    dimension: [1, 'dimensions'],
    component: [1, 'components'],
    frequency: [3, 'frequency'],
  },
}

/** The GLP library's defaults, for the keys that a file leaves out. */
const DEFAULTS = {
  pattern: 'noise',
  profile: 'ramp',
  patternAmplitude: 0.5,
  noiseAmplitude: 0.5,
  frequency: 1,
  dimensions: 2,
  components: 3,
  octaves: 4,
  amplitudeFactor: 0.5,
}

class LineError extends Error {
  constructor(line: number, problem: string) {
    super(`Cannot read the texture: line ${line}: ${problem}`)
  }
}

interface Line {
  readonly number: number
  readonly words: readonly string[]
}

/** Reads a GLP texture file, as text or bytes, into values for `ProceduralMaterial`. */
export function parseGlpTexture(source: string | ArrayBuffer | Uint8Array): Omit<ProceduralMaterialValues, 'seed'> {
  if (typeof source !== 'string' && !(source instanceof ArrayBuffer || source instanceof Uint8Array))
    throw mismatch('the texture', 'text or bytes', source)
  const values: Record<string, unknown> = { ...DEFAULTS }
  const blocks = blocksOf(typeof source === 'string' ? source : decodeText(new Uint8Array(source)))
  for (const [block, lines] of blocks) {
    while (lines.length > 0) {
      const line = lines.shift() as Line
      const [name, value] = readEntry(block, line, lines)
      try {
        values[name] = (proceduralMaterialFields as Fields)[name].parse(value, line.words[0])
      } catch (cause) {
        throw new LineError(line.number, messageOf(cause))
      }
    }
  }
  const { seed: _, ...material } = materialField.parse(values, 'texture')
  // GLP's amplitude is that of the first octave, while `noiseAmplitude` is the sum over all octaves.
  const total = 1 / octaveWeights(material.octaves, material.amplitudeFactor)[0]
  return { ...material, noiseAmplitude: material.noiseAmplitude * total }
}

function blocksOf(text: string): Map<string, Line[]> {
  const blocks = new Map<string, Line[]>()
  const rows = text.toLowerCase().split(/\r\n?|\n/)
  let [name, open]: [string?, Line[]?] = []
  rows.forEach((row, i) => {
    for (const piece of row.replace(/(#|\/\/).*/, '').split(/([{}])/)) {
      const words = piece.match(/\S+/g)
      if (!words) continue
      if (open && piece === '}') [name, open] = [undefined, undefined]
      else if (open && piece !== '{') open.push({ number: i + 1, words })
      else if (name && !open && piece === '{') {
        open = []
        blocks.set(name, open)
      } else if (!name && Object.hasOwn(KEYS, words[0]) && !blocks.has(words[0])) name = words[0]
      else
        throw new LineError(
          i + 1,
          name
            ? `"${name}" ${open ? 'is not closed' : 'must be followed by {'}`
            : `expected colormap, pattern or noise, once each, got "${words[0].slice(0, 30)}"`,
        )
    }
  })
  if (name) throw new LineError(rows.length, `it is cut short: "${name}" is not closed`)
  if (!blocks.has('colormap')) throw new LineError(rows.length, 'it ends without a colormap')
  return blocks
}

function numbersIn({ number: at, words }: Line, from: number, count: number): number[] {
  const parts = words.slice(from, from + count).map(Number)
  if (parts.length < count || !parts.every(Number.isFinite))
    throw new LineError(
      at,
      `expected ${count === 1 ? 'a number' : `${count} numbers`}, got "${words.slice(from).join(' ').slice(0, 60)}"`,
    )
  return parts
}

/** One field and its value. Takes the rows of a table from `rest`. */
function readEntry(block: string, line: Line, rest: Line[]): [string, unknown] {
  const [key, word] = line.words
  if (!Object.hasOwn(KEYS[block], key))
    throw new LineError(
      line.number,
      `"${key.slice(0, 30)}" is not one of ${block}'s ${Object.keys(KEYS[block]).join(', ')}`,
    )
  const [count, field = ''] = KEYS[block][key]
  const given = numbersIn(line, 1, count)
  const table = (rows: number, columns: number): number[][] => {
    // Skips prose before the rows, as in GLP's published example. One such line starts with a number, so a row needs
    // two.
    while (
      rest.length > 0 &&
      !Object.hasOwn(KEYS[block], rest[0].words[0]) &&
      rest[0].words.filter((each) => Number.isFinite(Number(each))).length < 2
    )
      rest.shift()
    if (!Number.isInteger(rows) || rows < 1 || rest.length < rows)
      throw new LineError(line.number, `"${key}" calls for ${rows} rows, and ${rest.length} lines are left`)
    return rest.splice(0, rows).map((row) => numbersIn(row, 0, columns))
  }
  if (key === 'pts')
    return [
      'colormap',
      table(given[0], 5).map(([position, red, green, blue, alpha]) => ({ position, color: [red, green, blue], alpha })),
    ]
  if (key === 'matrix') return ['placement', table(4, 4).flat()]
  if (count > 0) return [field, key === 'amp_div' ? 1 / given[0] : count > 1 ? given : given[0]]
  if (!Object.hasOwn(WORDS[key], word))
    throw new LineError(
      line.number,
      `${key} must be one of ${[...new Set(Object.values(WORDS[key]))].join(', ')}, got "${word ?? ''}"`,
    )
  return [field, WORDS[key][word]]
}
