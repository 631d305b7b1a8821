// The Polygon File Format (Greg Turk, 1994): elements, each a table of numbers and of lists of numbers.

import { decodeText } from '../files/text.js'
import { numberOf } from './words.js'

const TYPES = {
  Int8: /^(char|int8)$/,
  Uint8: /^(uchar|uint8)$/,
  Int16: /^(short|int16)$/,
  Uint16: /^(ushort|uint16)$/,
  Int32: /^(int|int32)$/,
  Uint32: /^(uint|uint32)$/,
  Float32: /^(float|float32)$/,
  Float64: /^(double|float64)$/,
}
type Type = keyof typeof TYPES

export interface Property {
  readonly type: Type
  /** One for each row; or, for a list, those of all its rows in turn. */
  values: Float32Array | Float64Array | number[]
  /** For a list: the length of each row's. */
  readonly lengths?: number[]
  readonly lengthType?: Type
}

export interface PlyElement {
  readonly count: number
  /** By their names in lower case. */
  readonly properties: Map<string, Property>
}

export interface Ply {
  readonly elements: ReadonlyMap<string, PlyElement>
  readonly vertices: PlyElement
  /** The image that MeshLab and others name in a comment. */
  readonly textureFile?: string
}

const MAX_HEADER_BYTES = 65536
const HEADER_END = /^[ \t]*end_header[ \t]*(\r\n|\r|\n)/im

const cutShort = (): Error => new Error('it is cut short: its data ends before its header says')

export function isPly(bytes: Uint8Array): boolean {
  return /^\s*ply\s/i.test(decodeText(bytes.subarray(0, 32)))
}

export function parsePly(bytes: Uint8Array): Ply {
  const head = decodeText(bytes.subarray(0, MAX_HEADER_BYTES))
  const end = HEADER_END.exec(head)
  if (!end) throw new Error('its PLY header has no end, or is cut short')
  const header = head.slice(0, end.index)
  const lines = header
    .toLowerCase()
    .split(/[\r\n]+/)
    .map((line) => line.trim().split(/\s+/))
  const format = lines.find(([key]) => key === 'format')?.[1] ?? ''
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format)) throw new Error(`its PLY format "${format}" is unknown`)
  const isText = format === 'ascii'
  const reader = isText
    ? textReader(decodeText(bytes).slice(end.index + end[0].length))
    : binaryReader(bytes, format.includes('little'))

  const elements = new Map<string, PlyElement>()
  for (const { name, count, properties } of parseElements(lines)) {
    if (count * Math.max(properties.length, 1) > bytes.length)
      throw new Error(`it is cut short: its header calls for ${count} of "${name}"`)
    const columns = properties.map(([, property]) => property)
    // Text may have more digits than its type says.
    for (const column of columns.filter(({ lengths }) => !lengths))
      column.values = new (isText || column.type === 'Float64' ? Float64Array : Float32Array)(count)
    for (let row = 0; row < count; row++) for (const column of columns) readCell(column, row, reader)
    elements.set(name, { count, properties: new Map(properties) })
  }
  reader.end()
  const vertices = elements.get('vertex')
  if (vertices?.properties.has('packed_position'))
    throw new Error("it holds compressed Gaussian splats: load it with Babylon's splat loader")
  if (!vertices?.count || !columnsOf(vertices, 'x y z')) throw new Error('it has no vertices with x, y and z')
  return { elements, vertices, textureFile: /^comment\s+TextureFile\s+(.*\S)/im.exec(header)?.[1] }
}

function readCell({ type, values, lengths, lengthType }: Property, row: number, { next }: Reader): void {
  if (!lengths || !lengthType) {
    values[row] = next(type)
    return
  }
  const length = next(lengthType)
  if (!Number.isInteger(length) || length < 0) throw new Error(`one of its lists has the length ${length}`)
  lengths.push(length)
  for (let i = 0; i < length; i++) (values as number[]).push(next(type))
}

/** The first of these groups of properties that an element has in full. A group is names with spaces between. */
export function columnsOf({ properties }: PlyElement, ...groups: string[]): Property[] | undefined {
  return groups
    .map((group) => group.split(' ').map((name) => properties.get(name)))
    .find((columns): columns is Property[] => columns.every((column) => column && !column.lengths))
}

/** Properties side by side, such as x, y and z. */
export function interleave(columns: readonly Property[]): Float64Array {
  const all = new Float64Array(columns.length * columns[0].values.length)
  for (const [part, { values }] of columns.entries())
    for (let row = 0; row < values.length; row++) all[row * columns.length + part] = values[row]
  return all
}

/** An element's red, green and blue, side by side: bytes if it has whole numbers, and otherwise in 0–1. */
export function colorsOf(element: PlyElement): Uint8ClampedArray | Float32Array | undefined {
  const columns = columnsOf(element, 'red green blue', 'diffuse_red diffuse_green diffuse_blue', 'r g b')
  if (!columns) return undefined
  const parts = interleave(columns)
  const peak = parts.reduce((most, part) => Math.max(part || 0, most), 0)
  // Some exporters keep 0–255 whatever the type.
  if (columns[0].type.startsWith('Float') && peak < 2) return new Float32Array(parts)
  return new Uint8ClampedArray(peak > 255 ? parts.map((part) => part / 257) : parts)
}

interface Declared {
  readonly name: string
  readonly count: number
  readonly properties: [name: string, property: Property][]
}

function parseElements(lines: readonly string[][]): Declared[] {
  const typeOf = (word: string): Type => {
    const type = (Object.keys(TYPES) as Type[]).find((each) => TYPES[each].test(word))
    if (!type) throw new Error(`its PLY type "${word}" is unknown`)
    return type
  }
  const elements: Declared[] = []
  for (const [key, ...words] of lines) {
    if (key === 'element') {
      if (!/^\d+$/.test(words[1])) throw new Error(`its header gives "${words[1]}" as the count of "${words[0]}"`)
      elements.push({ name: words[0], count: Number(words[1]), properties: [] })
    } else if (key === 'property') {
      const property: Declared['properties'][number] =
        words[0] === 'list'
          ? [words[3] ?? '', { type: typeOf(words[2]), values: [], lengths: [], lengthType: typeOf(words[1]) }]
          : [words[1] ?? '', { type: typeOf(words[0]), values: [] }]
      elements.at(-1)?.properties.push(property)
    }
  }
  return elements
}

interface Reader {
  next(type: Type): number
  /** Throws if data is left over. */
  end(): void
}

function textReader(text: string): Reader {
  const words = text.matchAll(/\S+/g)
  return {
    next() {
      const word = words.next().value?.[0]
      if (word === undefined) throw cutShort()
      const value = numberOf(word)
      if (value === undefined) throw new Error(`its value "${word.slice(0, 20)}" is not a number`)
      return value
    },
    end() {
      if (!Number.isNaN(Number(words.next().value?.[0])))
        throw new Error('it has more values than its header calls for')
    },
  }
}

function binaryReader(bytes: Uint8Array, littleEndian: boolean): Reader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const end = HEADER_END.exec(new TextDecoder('latin1').decode(bytes.subarray(0, MAX_HEADER_BYTES)))
  let at = end ? end.index + end[0].length : bytes.length
  const advance = (size: number): number => {
    at += size
    if (at > bytes.length) throw cutShort()
    return at - size
  }
  const readers: Record<Type, () => number> = {
    Int8: () => view.getInt8(advance(1)),
    Uint8: () => view.getUint8(advance(1)),
    Int16: () => view.getInt16(advance(2), littleEndian),
    Uint16: () => view.getUint16(advance(2), littleEndian),
    Int32: () => view.getInt32(advance(4), littleEndian),
    Uint32: () => view.getUint32(advance(4), littleEndian),
    Float32: () => view.getFloat32(advance(4), littleEndian),
    Float64: () => view.getFloat64(advance(8), littleEndian),
  }
  // Writers pad binary files, so spare bytes are no sign of a fault.
  return { next: (type) => readers[type](), end() {} }
}
