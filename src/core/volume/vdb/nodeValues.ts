import { unblosc, unzip } from './codecs.js'
import { type Cursor, damaged } from './cursor.js'
import { countOn, isOn, UPPER, type Values } from './tree.js'

const WIDTHS = { half: 2, float: 4, double: 8, int32: 4, uint32: 4, int64: 8 }
type Scalar = keyof typeof WIDTHS

/** The types of grid that can be read, by their scalar and their number of components. */
export const VALUE_TYPES = new Map<string, [Scalar, number]>([
  ...(Object.keys(WIDTHS) as Scalar[]).map((name): [string, [Scalar, number]] => [name, [name, 1]]),
  ['vec3s', ['float', 3]],
  ['vec3d', ['double', 3]],
  ['vec3i', ['int32', 3]],
])

const COMPRESSION = { zip: 1, activeMask: 2, blosc: 4 }
/**
 * By a node's first byte, how it stores its inactive voxels: how many values follow, and whether a mask then picks one
 * of two. Without a value they are the background, or its negative. The last stores every voxel as it is.
 */
const INACTIVE = { values: [0, 0, 1, 0, 1, 2, 0], hasMask: [false, false, false, true, true, true, false], stored: 6 }

let halves: Float32Array | undefined

/** The value of each of the 65,536 half floats. */
function halfTable(): Float32Array {
  halves ??= new Float32Array(65536).map((_, bits) => {
    const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024]
    const special = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN
    const size =
      exponent === 31 ? special : exponent === 0 ? fraction / 16384 : ((1 + fraction) * (1 << exponent)) / 32768
    return bits >> 15 ? -size : size
  })
  return halves
}

/** Moves the first `count` values to the slots that are on, and fills the others. Most nodes need no more than this. */
function spread(values: Values, count: number, mask: Uint8Array, inactive: number): Values {
  for (let byte = mask.length - 1, from = count, to = 8 * mask.length; byte >= 0; byte--) {
    const bits = mask[byte]
    for (let bit = 128; bit > 0; bit >>= 1) values[--to] = bits & bit ? values[--from] : inactive
  }
  return values
}

/** Reads the values of an OpenVDB grid's nodes. */
export class NodeValues {
  readonly components: number
  readonly background: Values
  private readonly scalar: Scalar
  /** A node's values may be saved as half floats, while single values never are. */
  private readonly saved: Scalar
  private readonly compression: number
  private raw = new Uint8Array(64)
  private values: Values

  /** The cursor is at the background. */
  constructor(cursor: Cursor, type: string, isHalved: boolean, compression: number) {
    ;[this.scalar, this.components] = VALUE_TYPES.get(type) as [Scalar, number]
    this.saved = isHalved && !this.scalar.includes('int') ? 'half' : this.scalar
    this.compression = compression
    this.values = this.create(0)
    this.background = this.one(cursor)
  }

  one(cursor: Cursor): Values {
    this.raw.set(cursor.take(WIDTHS[this.scalar] * this.components))
    return this.convert(this.scalar, this.components, this.create(this.components))
  }

  /** Passes over a node that has this mask of active values. */
  skip(cursor: Cursor, mask: Uint8Array): void {
    const code = this.codeAt(cursor)
    cursor.skip(
      INACTIVE.values[code] * WIDTHS[this.scalar] * this.components + (INACTIVE.hasMask[code] ? mask.length : 0),
    )
    const length = this.storedCount(code, mask) * this.components * WIDTHS[this.saved]
    cursor.skip(this.hasSize(length) ? Math.abs(cursor.int64()) : length)
  }

  /** All of a node's values, in an array that the next call uses again. */
  read(cursor: Cursor, mask: Uint8Array): Values {
    const { components, background } = this
    const code = this.codeAt(cursor)
    const unpicked =
      INACTIVE.values[code] > 0 ? this.one(cursor) : code === 0 ? background : background.map((part) => 0 - part)
    const picked = INACTIVE.values[code] > 1 ? this.one(cursor) : background
    const picks = INACTIVE.hasMask[code] ? cursor.take(mask.length) : undefined
    if (this.values.length === 0) {
      this.values = this.create(components << (3 * UPPER.log))
      this.raw = new Uint8Array(this.values.length * WIDTHS[this.scalar] + 8)
    }
    const count = this.storedCount(code, mask)
    this.inflate(cursor, count * components * WIDTHS[this.saved])
    const values = this.convert(this.saved, count * components, this.values)
    if (count === 8 * mask.length) return values
    // The active values are spread from the back, so none is overwritten before it has moved.
    if (components === 1 && !picks) return spread(values, count, mask, unpicked[0])
    for (let slot = 8 * mask.length - 1, from = count * components, to = (slot + 1) * components; slot >= 0; slot--) {
      if (isOn(mask, slot)) for (let part = 0; part < components; part++) values[--to] = values[--from]
      else {
        const inactive = picks && isOn(picks, slot) ? picked : unpicked
        for (let part = components - 1; part >= 0; part--) values[--to] = inactive[part]
      }
    }
    return values
  }

  private create(length: number): Values {
    return this.scalar === 'float' || this.scalar === 'half' ? new Float32Array(length) : new Float64Array(length)
  }

  private codeAt(cursor: Cursor): number {
    const code = cursor.uint8()
    if (code > INACTIVE.stored) throw damaged(`the node at byte ${cursor.at - 1} has the unknown layout ${code}`)
    return code
  }

  private storedCount(code: number, mask: Uint8Array): number {
    return this.compression & COMPRESSION.activeMask && code !== INACTIVE.stored ? countOn(mask) : 8 * mask.length
  }

  /** Compressed data comes after its size, which is negative where it was left raw. No half floats take no bytes. */
  private hasSize(length: number): boolean {
    const isAbsent = length === 0 && this.saved !== this.scalar
    return (this.compression & (COMPRESSION.zip | COMPRESSION.blosc)) !== 0 && !isAbsent
  }

  private inflate(cursor: Cursor, length: number): void {
    const size = this.hasSize(length) ? cursor.int64() : -length
    if (size > 0) (this.compression & COMPRESSION.blosc ? unblosc : unzip)(cursor.take(size), this.raw, length)
    else if (-size === length) this.raw.set(cursor.take(length))
    else throw damaged(`the node at byte ${cursor.at} has ${-size} bytes where ${length} are due`)
  }

  private convert(scalar: Scalar, count: number, out: Values): Values {
    const { buffer } = this.raw
    if (scalar === 'half') {
      const [bits, table] = [new Uint16Array(buffer, 0, count), halfTable()]
      for (let i = 0; i < count; i++) out[i] = table[bits[i]]
    } else if (scalar === 'int64') out.set(Array.from(new BigInt64Array(buffer, 0, count), Number))
    else {
      const Stored = { float: Float32Array, double: Float64Array, int32: Int32Array, uint32: Uint32Array }[scalar]
      out.set(new Stored(buffer, 0, count))
    }
    return out
  }
}
