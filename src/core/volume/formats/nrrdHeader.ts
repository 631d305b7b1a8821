import { decodeText } from '../../files/text.js'
import type { Vec3 } from '../../schema.js'
import { orientationOf, type Volume } from '../volume.js'
import { bytesPerVoxel, type VoxelType } from '../voxels.js'

export type Encoding = 'raw' | 'text' | 'hex' | 'gzip' | 'bzip2'

export interface NrrdHeader extends Omit<Volume, 'data'> {
  type: VoxelType
  encoding: Encoding
  littleEndian: boolean
  frameCount: number
  /** As in a `VoxelLayout`. */
  parts: number
  turnLength: number
  lineSkip: number
  /** -1 means that the data is at the very end. */
  byteSkip: number
  /** The detached data files. Empty if the data is in the header's own file, from byte `length`. */
  dataFiles: string[]
  length: number
}

const TYPE_NAMES: Record<VoxelType, RegExp> = {
  int8: /^(signed char|int8(_t)?)$/,
  uint8: /^(uchar|unsigned char|uint8(_t)?)$/,
  int16: /^((signed )?short( int)?|int16(_t)?)$/,
  uint16: /^(ushort|unsigned short( int)?|uint16(_t)?)$/,
  int32: /^((signed )?int|int32(_t)?)$/,
  uint32: /^(uint|unsigned int|uint32(_t)?)$/,
  int64: /^(longlong|(signed )?long long( int)?|int64(_t)?)$/,
  uint64: /^(ulonglong|unsigned long long( int)?|uint64(_t)?)$/,
  float32: /^float$/,
  float64: /^double$/,
}
const ENCODING_NAMES: Record<Encoding, RegExp> = {
  raw: /^raw$/,
  text: /^(ascii|te?xt)$/,
  hex: /^hex$/,
  gzip: /^gz(ip)?$/,
  bzip2: /^(bz2|bzip2)$/,
}
const ENDIAN_NAMES = { little: /^little$/, big: /^big$/ }
const MAX_HEADER_BYTES = 2 ** 22
const MAX_DATA_FILES = 2 ** 16

export function isNrrd(bytes: Uint8Array): boolean {
  return /^\s*NRRD/i.test(decodeText(bytes.subarray(0, 32)))
}

/** The fields of a header, by their names in lower case and without spaces. */
class HeaderFields {
  private readonly values = new Map<string, string>()
  /** The lines after `data file: LIST`. */
  readonly listed: string[] = []

  constructor(text: string) {
    for (const line of text
      .split(/\r\n?|\n/)
      .map((untrimmed) => untrimmed.trim())
      .filter(Boolean)
      .slice(1)) {
      const colon = line.indexOf(':')
      if (/^LIST\b/i.test(this.optional('data file') ?? '')) this.listed.push(line)
      else if (line.startsWith('#') || line[colon + 1] === '=') continue
      else if (colon < 0) throw new Error(`its header has the line "${line.slice(0, 40)}", which is not "field: value"`)
      else this.values.set(line.slice(0, colon).toLowerCase().replace(/\s/g, ''), line.slice(colon + 1).trim())
    }
  }

  optional(name: string): string | undefined {
    return this.values.get(name.replace(' ', ''))
  }

  required(name: string): string {
    const value = this.optional(name)
    if (value === undefined) throw new Error(`its header has no "${name}" field, or is cut short`)
    return value
  }

  invalid(name: string, expected: string): Error {
    return new Error(`its header's "${name}" must be ${expected}, got "${this.required(name).slice(0, 60)}"`)
  }

  oneOf<T extends string>(name: string, spellings: Record<T, RegExp>): T {
    const value = this.required(name).toLowerCase().replace(/\s+/g, ' ')
    const options = Object.keys(spellings) as T[]
    const match = options.find((option) => spellings[option].test(value))
    if (!match) throw this.invalid(name, `one of ${options.join(', ')}`)
    return match
  }

  wholeNumber(name: string, min: number): number {
    const value = Number(this.optional(name) ?? 0)
    if (!Number.isSafeInteger(value) || value < min) throw this.invalid(name, `a whole number from ${min}`)
    return value
  }

  /** A field with one entry per axis. */
  perAxis(name: string, rank: number): string[] | undefined {
    const entries = this.optional(name)?.match(/\([^)]*\)|\S+/g) ?? undefined
    if (entries && entries.length !== rank) throw this.invalid(name, `${rank} entries, one per dimension`)
    return entries
  }
}

export function parseNrrdHeader(bytes: Uint8Array): NrrdHeader {
  const length = headerLength(bytes)
  const text = decodeText(bytes.subarray(0, length))
  const fields = new HeaderFields(text)
  const type = fields.oneOf('type', TYPE_NAMES)
  const encoding = fields.oneOf('encoding', ENCODING_NAMES)
  const hasByteOrder = bytesPerVoxel(type) > 1 && encoding !== 'text'
  return {
    ...parseAxes(fields),
    // 3D Slicer marks its segmentations so.
    kind: /^Segment\d+_\w+:=/m.test(text) ? 'labels' : undefined,
    type,
    encoding,
    littleEndian: !hasByteOrder || fields.oneOf('endian', ENDIAN_NAMES) === 'little',
    lineSkip: fields.wholeNumber('line skip', 0),
    byteSkip: fields.wholeNumber('byte skip', -1),
    dataFiles: parseDataFiles(fields),
    length,
  }
}

/** The header's length in bytes. A blank line ends it, or for a detached header the end of the file. */
function headerLength(bytes: Uint8Array): number {
  const blankWithin = (length: number): RegExpExecArray | null =>
    /\S[ \t]*(?:\r?\n[ \t]*\r?\n|\r[ \t]*\r)/.exec(new TextDecoder('latin1').decode(bytes.subarray(0, length)))
  const blank = blankWithin(4096) ?? blankWithin(MAX_HEADER_BYTES)
  if (blank) return blank.index + blank[0].length
  if (bytes.length > MAX_HEADER_BYTES) throw new Error('its header has no end: a blank line must come before the data')
  return bytes.length
}

function parseAxes(
  fields: HeaderFields,
): Pick<NrrdHeader, 'dims' | 'spacing' | 'orientation' | 'frameCount' | 'parts' | 'turnLength'> {
  fields.required('dimension')
  const rank = fields.wholeNumber('dimension', 1)
  if (rank > 4) throw fields.invalid('dimension', 'at most 4')
  const sizes = (fields.perAxis('sizes', rank) ?? [fields.required('sizes')]).map(Number)
  if (!sizes.every((size) => Number.isSafeInteger(size) && size > 0))
    throw fields.invalid('sizes', 'whole numbers from 1')
  const spacings = parseSpacings(fields, sizes)
  const directions = fields.perAxis('space directions', rank)?.map((entry) => {
    if (/^none$/i.test(entry)) return undefined
    const parts = entry.replace(/[()]/g, '').split(',').map(Number)
    if (!parts.every(Number.isFinite)) throw fields.invalid('space directions', 'vectors such as (1,0,0)')
    return parts
  })

  const kinds = fields.perAxis('kinds', rank) ?? []
  const colorAxis = kinds.findIndex((kind) => /-color$/i.test(kind))
  if (colorAxis >= 0 && !/^(rgba?|[34])-/i.test(kinds[colorAxis]))
    throw fields.invalid('kinds', 'RGB-color or RGBA-color, for colours')
  if (colorAxis >= 0 && sizes[colorAxis] !== 3 && sizes[colorAxis] !== 4)
    throw fields.invalid('sizes', '3 or 4 along the axis of colours')
  const isSpatial = (axis: number): boolean =>
    directions ? directions[axis] !== undefined : /^(domain|space|none|\?+)$/i.test(kinds[axis] ?? 'none')
  // The axis of colours or of frames. In a file of three dimensions there is none, and so it is a fourth of size 1.
  const other = colorAxis >= 0 ? colorAxis : rank < 4 ? 3 : ([0, 1, 2].find((axis) => !isSpatial(axis)) ?? 3)
  const axes = [0, 1, 2, 3].filter((axis) => axis !== other)
  const steps = axes.map((axis) => directions?.[axis])
  return {
    dims: axes.map((axis) => sizes[axis] ?? 1) as Vec3,
    spacing: axes.map((axis, i) => Math.hypot(...(steps[i] ?? [spacings[axis] ?? 1])) || 1) as Vec3,
    orientation: parseOrientation(fields.optional('space') ?? '', steps),
    frameCount: colorAxis >= 0 ? 1 : (sizes[other] ?? 1),
    parts: sizes[colorAxis] ?? 1,
    turnLength: sizes.slice(0, other).reduce((product, size) => product * size, 1),
  }
}

/** As stated, or else from the ends of each axis. NaN where neither is known. */
function parseSpacings(fields: HeaderFields, sizes: readonly number[]): number[] {
  const [stated, mins, maxs] = ['spacings', 'axis mins', 'axis maxs'].map((name) =>
    sizes.map((_, axis) => {
      const entry = fields.perAxis(name, sizes.length)?.[axis] ?? 'nan'
      if (!/^nan$/i.test(entry) && !Number.isFinite(Number(entry))) throw fields.invalid(name, 'numbers such as 1.5')
      return Number(entry)
    }),
  )
  const centers = fields.perAxis('centers', sizes.length) ?? fields.perAxis('centerings', sizes.length)
  return sizes.map((size, axis) => {
    // The ends are those of the outer cells, unless the samples are nodes.
    const gaps = /^node$/i.test(centers?.[axis] ?? '') ? Math.max(size - 1, 1) : size
    return stated[axis] || (maxs[axis] - mins[axis]) / gaps
  })
}

/**
 * Converts the file's space to RAS (right, anterior, superior), NIfTI's, so a scan has one orientation in both formats.
 */
function parseOrientation(space: string, steps: readonly (number[] | undefined)[]): Volume['orientation'] {
  const signs = [/^(left-|l[ap]s|3d-left)/i.test(space) ? -1 : 1, /^(left-posterior|lps)/i.test(space) ? -1 : 1, 1]
  return orientationOf(steps.map((step) => signs.map((sign, i) => sign * (step?.[i] ?? 0))))
}

function parseDataFiles(fields: HeaderFields): string[] {
  const value = fields.optional('data file')
  if (value === undefined) return []
  if (/^LIST\b/i.test(value)) return fields.listed
  const series = /^(.*)%(0?)(\d?)d(\S*)\s+(-?\d+)\s+(-?\d+)\s+(-?\d+)(\s+\d+)?$/.exec(value.slice(0, 1024))
  if (!series) return [value]
  const [, prefix, zero, width, suffix, first, last, stride] = series
  const count = Math.floor((Number(last) - Number(first)) / Number(stride)) + 1
  if (!(count >= 1 && count <= MAX_DATA_FILES))
    throw fields.invalid('data file', `a series of 1 to ${MAX_DATA_FILES} files`)
  return Array.from({ length: count }, (_, i) => {
    const number = String(Number(first) + i * Number(stride))
    return prefix + number.padStart(Number(width), zero || ' ') + suffix
  })
}
