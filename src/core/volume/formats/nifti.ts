import type { Vec3 } from '../../schema.js'
import type { Sibling } from '../source.js'
import { orientationOf, type Volume } from '../volume.js'
import { frameBytes, framesAmong, type VoxelType, voxelsIn } from '../voxels.js'
import { gunzip, isGzip } from './gzip.js'
import { gzipStream, plainStream, type VoxelLayout, VoxelSink } from './voxelSink.js'

const TYPES: Record<number, VoxelType | undefined> = {
  2: 'uint8',
  4: 'int16',
  8: 'int32',
  16: 'float32',
  64: 'float64',
  128: 'uint8',
  256: 'int8',
  512: 'uint16',
  768: 'uint32',
  1024: 'int64',
  1280: 'uint64',
  2304: 'uint8',
}
/** The types whose voxels are colours, by their number of parts. */
const COLOR_TYPES: Record<number, number | undefined> = { 128: 3, 2304: 4 }
const INTENTS = { labels: [1002, 1003], colors: [2003, 2004] }

/** Where the two versions keep each field, in bytes. */
const NIFTI_1 = {
  size: 348,
  magic: 344,
  intent: 68,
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
  intent: 504,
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

/** Reads one frame of a NIfTI-1, NIfTI-2 or Analyze file, or all of them. It may be gzipped. */
export async function readNifti(bytes: Uint8Array, sibling: Sibling, frame?: number): Promise<Volume[]> {
  const header = parseHeader(head(bytes, NIFTI_2.size))
  const { dims, spacing, orientation, kind, type, offset, parts, frameCount } = header
  const wanted = framesAmong(frameCount, frame)
  const count = wanted[wanted.length - 1] + 1
  const length = frameBytes([dims[0], dims[1], dims[2] * parts * count], type)
  const file = header.isPair ? await imageFileOf(sibling) : bytes
  // An image file has no header, so its first voxels may happen to look like gzip.
  const isZipped = isGzip(file) && !(header.isPair && file.length === offset + (length / count) * frameCount)
  const sink = new VoxelSink(header, wanted)
  const runsOn = sink.take(isZipped ? gzipStream(file) : plainStream(file), offset, length, MAX_PADDING)
  if (runsOn && isZipped && count === frameCount)
    throw new Error(`its data inflates past the ${length} bytes that its header calls for`)
  return sink
    .finish()
    .map((values) => ({ dims, spacing, ...values, ...(orientation && { orientation }), ...(kind && { kind }) }))
}

/** The `.img` beside a `.hdr`. Either may be gzipped without the other. */
async function imageFileOf(sibling: Sibling): Promise<Uint8Array> {
  const { headerName } = sibling
  const [, stem = headerName, extension = 'hdr', zipped = ''] = /^(.*)\.(hdr)(\.gz)?$/i.exec(headerName) ?? []
  const name = `${stem}.${extension === 'HDR' ? 'IMG' : 'img'}`
  return sibling(name + zipped).catch((cause) =>
    sibling(zipped ? name : `${name}.gz`).catch(() => Promise.reject(cause)),
  )
}

interface Header extends Omit<Volume, 'data'>, VoxelLayout {
  dims: Vec3
  parts: number
  frameCount: number
  /** Set where the voxels are in a file of their own. */
  isPair: boolean
  offset: number
}

function parseHeader(bytes: Uint8Array): Header {
  const identity = identify(bytes)
  if (!identity) throw new Error('it is not a NIfTI file')
  const { layout, littleEndian } = identity
  if (bytes.length < layout.size) throw new Error(`it is cut short, ${bytes.length} bytes into its NIfTI header`)
  const magic = String.fromCharCode(...bytes.subarray(layout.magic, layout.magic + 3))
  const isPair = !/^n\+[12]/.test(magic)
  // Analyze 7.5, which NIfTI extends, has other things where that has its intent and its orientation.
  const isAnalyze = !/^n[+i][12]/.test(magic)
  const isNifti2 = layout === NIFTI_2
  const read = (type: VoxelType, at: number, count: number): number[] => [
    ...voxelsIn(new Uint8Array(bytes.subarray(at, at + frameBytes([count, 1, 1], type))), type, littleEndian),
  ]
  const reals = (at: number, count: number): number[] => read(isNifti2 ? 'float64' : 'float32', at, count)

  const [code] = read('int16', layout.type, 1)
  const type = TYPES[code]
  if (!type) throw new Error(`its NIfTI datatype ${code} is neither a real number nor a colour`)
  const [rank, ...sizes] = read(isNifti2 ? 'int64' : 'int16', layout.dim, 8)
  if (rank < 1 || rank > 7) throw new Error(`its header gives ${rank} dimensions`)
  const [offset] = read(isNifti2 ? 'int64' : 'float32', layout.offset, 1)
  if (!Number.isInteger(offset) || offset < 0 || offset > MAX_DATA_OFFSET) {
    throw new Error(`its header gives the impossible data offset ${offset}`)
  }

  const [handedness, ...pixdim] = reals(layout.pixdim, 4)
  const codes = (at: number, count: number): number[] =>
    isAnalyze ? [0, 0] : read(isNifti2 ? 'int32' : 'int16', at, count)
  const [[qform, sform], [intent]] = [codes(layout.codes, 2), codes(layout.intent, 1)]
  const frameCount = sizes.slice(3, rank).reduce((product, size) => product * Math.max(size, 1), 1)
  const isColorPlanes = INTENTS.colors.includes(intent) && frameCount === sizes[4] && [3, 4].includes(frameCount)
  const rows = reals(layout.srow, 12)
  const columns = [0, 1, 2].map((axis) => [rows[axis], rows[4 + axis], rows[8 + axis]])
  const affine = sform > 0 ? orientationOf(columns) : undefined
  const [slope, intercept] = reals(layout.scale, 2)
  // The standard has a slope of 0 mean "not scaled", and writers use NaN for the same.
  const isScaled = Number.isFinite(slope) && slope !== 0 && !COLOR_TYPES[code]
  return {
    frameCount: isColorPlanes ? 1 : frameCount,
    parts: COLOR_TYPES[code] ?? (isColorPlanes ? frameCount : 1),
    turnLength: COLOR_TYPES[code] && 1,
    kind: INTENTS.labels.includes(intent) ? 'labels' : undefined,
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
    isPair,
    offset: isPair ? offset : Math.max(offset, layout.size + 4),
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
