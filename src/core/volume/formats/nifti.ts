import type { Vec3 } from '../../schema.js'
import { orientationOf, type Volume } from '../volume.js'
import { cutShort, decodeVoxels, frameBytes, framesAmong, type VoxelType } from '../voxels.js'
import { gunzip, isGzip } from './gzip.js'

const TYPES: Record<number, VoxelType | undefined> = {
  2: 'uint8',
  4: 'int16',
  8: 'int32',
  16: 'float32',
  64: 'float64',
  256: 'int8',
  512: 'uint16',
  768: 'uint32',
  1024: 'int64',
  1280: 'uint64',
}

/** Where the two versions keep each field, in bytes. */
const NIFTI_1 = {
  size: 348,
  magic: 344,
  type: 70,
  dim: 40,
  pixdim: 76,
  offset: 108,
  scale: 112,
  codes: 252,
  quatern: 256,
  srow: 280,
}
const NIFTI_2 = {
  size: 540,
  magic: 4,
  type: 12,
  dim: 16,
  pixdim: 104,
  offset: 168,
  scale: 176,
  codes: 344,
  quatern: 352,
  srow: 400,
}
/** Only header extensions, which are small metadata, come before the voxels. A larger offset is taken to be corrupt. */
const MAX_DATA_OFFSET = 2 ** 28
/** Bytes that are tolerated after the voxels, since some writers pad the file to a whole block. */
const MAX_PADDING = 4096

function head(bytes: Uint8Array, length: number): Uint8Array {
  return isGzip(bytes) ? gunzip(bytes, length) : bytes.subarray(0, length)
}

function identify(header: Uint8Array): { layout: typeof NIFTI_1; littleEndian: boolean } | undefined {
  if (header.length < 4) return undefined
  const view = new DataView(header.buffer, header.byteOffset)
  for (const littleEndian of [true, false]) {
    const layout = [NIFTI_1, NIFTI_2].find(({ size }) => size === view.getInt32(0, littleEndian))
    if (layout) return { layout, littleEndian }
  }
  return undefined
}

export function isNifti(bytes: Uint8Array): boolean {
  return identify(head(bytes, 4)) !== undefined
}

/** Reads one frame of a NIfTI-1 or NIfTI-2 file, or all of them. It may be gzipped. */
export function readNifti(bytes: Uint8Array, frame?: number): Volume[] {
  const header = parseHeader(head(bytes, NIFTI_2.size))
  const { dims, spacing, orientation, type, offset, slope, intercept, frameCount } = header
  const wanted = framesAmong(frameCount, frame)
  const count = wanted[wanted.length - 1] + 1
  const [length, total] = [frameBytes(dims, type), frameBytes([dims[0], dims[1], dims[2] * count], type)]
  const stored = head(bytes, offset + total + MAX_PADDING + 1)
  if (stored.length < offset + total) throw cutShort(stored.length - offset, total)
  if (isGzip(bytes) && count === frameCount && stored.length > offset + total + MAX_PADDING) {
    throw new Error(`its data inflates past the ${total} bytes that its header calls for`)
  }

  return wanted.map((i) => {
    let data = decodeVoxels(stored.subarray(offset + i * length, offset + (i + 1) * length), type, header.littleEndian)
    if (slope !== 1 || intercept !== 0) {
      const scaled = data instanceof Float64Array ? data : new Float32Array(data.length)
      for (let at = 0; at < data.length; at++) scaled[at] = data[at] * slope + intercept
      data = scaled
    }
    return { dims, spacing, data, ...(orientation && { orientation }) }
  })
}

interface Header extends Omit<Volume, 'data'> {
  type: VoxelType
  littleEndian: boolean
  frameCount: number
  offset: number
  slope: number
  intercept: number
}

function parseHeader(bytes: Uint8Array): Header {
  const identity = identify(bytes)
  if (!identity) throw new Error('it is not a NIfTI file')
  const { layout, littleEndian } = identity
  if (bytes.length < layout.size) throw new Error(`it is cut short, ${bytes.length} bytes into its NIfTI header`)
  if (!/^n\+[12]/.test(String.fromCharCode(...bytes.subarray(layout.magic, layout.magic + 3)))) {
    throw new Error('it is the header of an Analyze or NIfTI .hdr/.img pair: convert the pair to one .nii file')
  }
  const isNifti2 = layout === NIFTI_2
  const read = (type: VoxelType, at: number, count: number): number[] => [
    ...decodeVoxels(bytes.subarray(at, at + frameBytes([count, 1, 1], type)), type, littleEndian),
  ]
  const reals = (at: number, count: number): number[] => read(isNifti2 ? 'float64' : 'float32', at, count)

  const [code] = read('int16', layout.type, 1)
  const type = TYPES[code]
  if (!type) throw new Error(`its NIfTI datatype ${code} is not one real number per voxel`)
  const [rank, ...sizes] = read(isNifti2 ? 'int64' : 'int16', layout.dim, 8)
  if (rank < 1 || rank > 7) throw new Error(`its header gives ${rank} dimensions`)
  const [offset] = read(isNifti2 ? 'int64' : 'float32', layout.offset, 1)
  if (!Number.isInteger(offset) || offset < 0 || offset > MAX_DATA_OFFSET) {
    throw new Error(`its header gives the impossible data offset ${offset}`)
  }

  const [handedness, ...pixdim] = reals(layout.pixdim, 4)
  const [qform, sform] = read(isNifti2 ? 'int32' : 'int16', layout.codes, 2)
  const rows = reals(layout.srow, 12)
  const columns = [0, 1, 2].map((axis) => [rows[axis], rows[4 + axis], rows[8 + axis]])
  const affine = sform > 0 ? orientationOf(columns) : undefined
  const [slope, intercept] = reals(layout.scale, 2)
  // The standard has a slope of 0 mean "not scaled", and writers use NaN for the same.
  const isScaled = Number.isFinite(slope) && slope !== 0
  return {
    frameCount: sizes.slice(3, rank).reduce((product, size) => product * Math.max(size, 1), 1),
    dims: sizes.slice(0, 3).map((size, axis) => (axis < rank ? size : 1)) as Vec3,
    spacing: pixdim.map((size, axis) => {
      const length = affine ? Math.hypot(...columns[axis]) : Math.abs(size)
      // `pixdim` and the affine's column length agree up to rounding, unless the file was resampled. Then the affine
      // wins.
      const stated = Math.abs(Math.abs(size) - length) < 1e-4 * length ? Math.abs(size) : length
      return Number.isFinite(stated) && stated > 0 ? stated : 1
    }) as Vec3,
    orientation: affine ?? (qform > 0 ? quaternionAxes(reals(layout.quatern, 3), handedness) : undefined),
    type,
    littleEndian,
    offset: Math.max(offset, layout.size + 4),
    slope: isScaled ? slope : 1,
    intercept: isScaled && Number.isFinite(intercept) ? intercept : 0,
  }
}

function quaternionAxes([b, c, d]: number[], handedness: number): Volume['orientation'] {
  const a = Math.sqrt(Math.max(0, 1 - b * b - c * c - d * d))
  const flip = handedness < 0 ? -1 : 1
  return orientationOf([
    [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
    [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
    [2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c].map((part) => part * flip),
  ])
}
