import { decodeText } from './text.js'

/** A file's vertex properties by name, and its faces as triangles. */
export interface Ply {
  readonly vertices: Record<string, Float32Array | undefined>
  /** The properties that are stored as whole numbers. */
  readonly whole: ReadonlySet<string>
  readonly indices: Uint32Array
}

const TYPES: [RegExp, 'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64'][] = [
  [/^(char|int8)$/, 'Int8'],
  [/^(uchar|uint8)$/, 'Uint8'],
  [/^(short|int16)$/, 'Int16'],
  [/^(ushort|uint16)$/, 'Uint16'],
  [/^(int|int32)$/, 'Int32'],
  [/^(uint|uint32)$/, 'Uint32'],
  [/^(float|float32)$/, 'Float32'],
  [/^(double|float64)$/, 'Float64'],
]
type Type = (typeof TYPES)[number][1]

interface Element {
  readonly name: string
  readonly count: number
  readonly properties: { name: string; type: Type; countType?: Type }[]
}

export function isPly(bytes: Uint8Array): boolean {
  return /^\s*ply\s/i.test(decodeText(bytes.subarray(0, 32)))
}

export function parsePly(bytes: Uint8Array): Ply {
  const head = decodeText(bytes.subarray(0, 65536))
  const end = /end_header[ \t]*(\r\n|\r|\n)/i.exec(head)
  if (!end) throw new Error('its PLY header has no end, or is cut short')
  const lines = head
    .slice(0, end.index)
    .toLowerCase()
    .split(/[\r\n]+/)
    .map((line) => line.trim().split(/\s+/))
  const format = lines.find(([key]) => key === 'format')?.[1] ?? ''
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format)) throw new Error(`its PLY format "${format}" is unknown`)
  const next =
    format === 'ascii'
      ? textReader(decodeText(bytes).slice(end.index + end[0].length))
      : binaryReader(bytes, format.includes('little'))

  const vertices: Ply['vertices'] = Object.create(null)
  const whole = new Set<string>()
  const indices: number[] = []
  for (const { name, count, properties } of parseElements(lines)) {
    if (count * Math.max(properties.length, 1) > bytes.length)
      throw new Error(`it is cut short: its header calls for ${count} of "${name}"`)
    const columns = properties.map((property) => {
      if (name !== 'vertex' || property.countType) return undefined
      if (!property.type.startsWith('Float')) whole.add(property.name)
      vertices[property.name] = new Float32Array(count)
      return vertices[property.name]
    })
    for (let row = 0; row < count; row++) {
      properties.forEach(({ name: property, type, countType }, i) => {
        const values: number[] = []
        for (let left = countType ? next(countType) : 1; left > 0; left--) values.push(next(type))
        if (columns[i]) columns[i][row] = values[0]
        if (name === 'face' && property.startsWith('vertex_ind'))
          for (let k = 2; k < values.length; k++) indices.push(values[0], values[k - 1], values[k])
      })
    }
  }
  const count = vertices.x?.length ?? 0
  if (!vertices.y || !vertices.z || count === 0) throw new Error('it has no vertices with x, y and z')
  if (indices.some((index) => !(index >= 0 && index < count)))
    throw new Error('one of its faces names a vertex that is not there')
  return { vertices, whole, indices: Uint32Array.from(indices) }
}

/** Properties side by side, such as x, y and z, or undefined if one is missing. */
export function interleave({ vertices }: Ply, ...names: string[]): Float32Array | undefined {
  const columns = names.map((name) => vertices[name])
  if (!columns.every((column) => column !== undefined)) return undefined
  return new Float32Array(columns.length * columns[0].length).map(
    (_, i) => columns[i % columns.length][Math.floor(i / columns.length)],
  )
}

function parseElements(lines: readonly string[][]): Element[] {
  const typeOf = (word: string): Type => {
    const type = TYPES.find(([spelling]) => spelling.test(word))?.[1]
    if (!type) throw new Error(`its PLY type "${word}" is unknown`)
    return type
  }
  const elements: Element[] = []
  for (const [key, ...words] of lines) {
    if (key === 'element') {
      if (!/^\d+$/.test(words[1])) throw new Error(`its header gives "${words[1]}" as the count of "${words[0]}"`)
      elements.push({ name: words[0], count: Number(words[1]), properties: [] })
    } else if (key === 'property') {
      const isList = words[0] === 'list'
      elements
        .at(-1)
        ?.properties.push(
          isList
            ? { name: words[3] ?? '', type: typeOf(words[2]), countType: typeOf(words[1]) }
            : { name: words[1], type: typeOf(words[0]) },
        )
    }
  }
  return elements
}

function textReader(text: string): () => number {
  const words = text.matchAll(/\S+/g)
  return () => {
    const word = words.next().value?.[0]
    if (word === undefined) throw new Error('it is cut short: its data ends before its header says')
    if (Number.isNaN(Number(word)) && !/nan$/i.test(word))
      throw new Error(`its value "${word.slice(0, 20)}" is not a number`)
    return Number(word)
  }
}

function binaryReader(bytes: Uint8Array, littleEndian: boolean): (type: Type) => number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const head = /^[\s\S]*?end_header[ \t]*(\r\n|\r|\n)/i.exec(new TextDecoder('latin1').decode(bytes.subarray(0, 65536)))
  let at = head?.[0].length ?? bytes.length
  return (type) => {
    const size = type.endsWith('8') ? 1 : Number(type.slice(-2)) / 8
    at += size
    if (at > bytes.length) throw new Error('it is cut short: its data ends before its header says')
    return view[`get${type}`](at - size, littleEndian)
  }
}
