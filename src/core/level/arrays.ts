// Typed arrays in a level: `{ type, length, gzip }`, with little-endian values, gzipped, in base64.

import { fromBase64, toBase64 } from '../files/base64.js'
import { compress } from '../files/bytes.js'
import { messageOf } from '../files/download.js'
import type { Field } from '../schema.js'
import { choice, FieldError, number, record, text } from '../schema.js'
import { gunzip } from '../volume/formats/gzip.js'
import type { VoxelArray } from '../volume/volume.js'

const TYPES = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
}

/** The limit on the total decompressed size of one level's arrays. */
const MAX_BYTES = 2 ** 31

const arrayField = record({
  type: choice(Object.keys(TYPES) as (keyof typeof TYPES)[]),
  length: number(undefined, { whole: true, min: 0 }),
  gzip: text(),
})

export async function encodeArray(values: ArrayLike<number>): Promise<object> {
  const array = ArrayBuffer.isView(values) ? (values as VoxelArray) : Float64Array.from(values)
  const type = Object.entries(TYPES).find(([, Kind]) => array instanceof Kind)?.[0] ?? 'uint8'
  return { type, length: array.length, gzip: toBase64(await compress(array, 'gzip')) }
}

/** A field that decodes the arrays of one level, and counts them all against `MAX_BYTES`. */
export function encodedArrays(): Field<VoxelArray> {
  let bytesLeft = MAX_BYTES
  return {
    kind: 'data',
    parse(value, path) {
      const { type, length, gzip } = arrayField.parse(value, path)
      const size = length * TYPES[type].BYTES_PER_ELEMENT
      bytesLeft -= size
      if (bytesLeft < 0) throw new FieldError(`${path}.length`, "takes the level's data past the limit of 2 GiB")
      const zipped = fromBase64(gzip, `${path}.gzip`)
      const bytes = within(`${path}.gzip`, () => gunzip(zipped, size + 1))
      if (bytes.length !== size) throw new FieldError(`${path}.gzip`, `does not hold ${length} values of ${type}`)
      return new TYPES[type](bytes.slice().buffer)
    },
  }
}

/** Gives any error of `read` the path of the value that it was reading. */
export function within<T>(path: string, read: () => T): T {
  try {
    return read()
  } catch (cause) {
    throw new FieldError(path, `cannot be read: ${messageOf(cause)}`, { cause })
  }
}
