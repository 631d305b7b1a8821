import { refuseWebPage } from '../download.js'
import { interleave, isPly, parsePly } from '../ply.js'
import { choice, number, parseNumber, record, type Vec3, vector } from '../schema.js'
import type { VolumeData } from './checkData.js'
import { gunzip, isGzip } from './formats/gzip.js'
import { isNifti, readNifti } from './formats/nifti.js'
import { readNrrd } from './formats/nrrd.js'
import { isNrrd } from './formats/nrrdHeader.js'
import { readSource, type Sibling } from './input.js'
import { isPacked, unpackSplatModel } from './pack.js'
import type { Points } from './points.js'
import type { VolumeSource } from './source.js'
import type { Volume } from './volume.js'
import { cutShort, decodeVoxels, frameBytes, framesAmong, VOXEL_TYPES, type VoxelType } from './voxels.js'

/** How to read a file that has no header. It may be gzipped. */
export interface RawLayout {
  dims: Vec3
  type?: VoxelType
  spacing?: Vec3
  endian?: 'little' | 'big'
  /** Bytes to skip. */
  offset?: number
}

export interface ReadVolumeOptions {
  /** Which frame of a series, from 0. */
  frame?: number
  raw?: RawLayout

  signal?: AbortSignal
}

const rawField = record({
  dims: vector(undefined, { whole: true, min: 1 }),
  type: choice(VOXEL_TYPES, 'uint8'),
  spacing: vector([1, 1, 1], { above: 0 }),
  endian: choice(['little', 'big'], 'little'),
  offset: number(0, { whole: true, min: 0, max: 2 ** 28 }),
})

/** Reads an NRRD or NIfTI volume, telling them apart by content. */
export async function readVolume(
  source: VolumeSource,
  { frame = 0, raw, signal }: ReadVolumeOptions = {},
): Promise<Volume> {
  parseNumber(frame, 'frame', { whole: true, min: 0 })
  return (
    await readSource(source, signal, (bytes, sibling) =>
      raw ? readRaw(bytes, raw, frame) : parseFrames(bytes, sibling, frame),
    )
  )[0]
}

/** Reads every frame of a 4D file. */
export function readVolumeSeries(
  source: VolumeSource,
  { signal }: Pick<ReadVolumeOptions, 'signal'> = {},
): Promise<Volume[]> {
  return readSource(source, signal, parseFrames)
}

/** Reads the vertices of a PLY file, with any radius, colour, and value, intensity or density. */
export function readPoints(source: VolumeSource, { signal }: Pick<ReadVolumeOptions, 'signal'> = {}): Promise<Points> {
  return readSource(source, signal, parsePoints)
}

/** One frame, or all of them. */
export async function parseFrames(bytes: Uint8Array, sibling: Sibling, frame?: number): Promise<Volume[]> {
  if (isNrrd(bytes)) return readNrrd(bytes, sibling, frame)
  if (isNifti(bytes)) return readNifti(bytes, frame)
  refuseWebPage(bytes)
  if (isPly(bytes)) throw new Error('it is a PLY file: read it with readPoints')
  throw new Error(
    bytes.length === 0 ? 'it is empty' : 'it is not an NRRD or NIfTI file; data with no header needs the raw option',
  )
}

export function parsePoints(bytes: Uint8Array): Points {
  refuseWebPage(bytes)
  if (!isPly(bytes)) throw new Error('it is not a PLY file')
  const ply = parsePly(bytes)
  const { radius, value, intensity, density, scalar } = ply.vertices
  const colors = interleave(ply, 'red', 'green', 'blue')
  return {
    positions: interleave(ply, 'x', 'y', 'z') as Float32Array,
    radii: radius,
    values: value ?? intensity ?? density ?? scalar,
    colors: colors && ply.whole.has('red') ? new Uint8ClampedArray(colors) : colors,
  }
}

function readRaw(bytes: Uint8Array, layout: RawLayout, frame: number): Volume[] {
  const { dims, type, spacing, endian, offset } = rawField.parse(layout, 'raw')
  const length = offset + frameBytes(dims, type)
  refuseWebPage(bytes)
  framesAmong(1, frame)
  const stored = bytes.length !== length && isGzip(bytes) ? gunzip(bytes, length + 1) : bytes
  if (stored.length < length) throw cutShort(stored.length - offset, length - offset)
  if (stored.length > length)
    throw new Error(`it holds more than ${dims.join(' × ')} ${type} voxels: check dims, type and offset`)
  return [{ dims, spacing, data: decodeVoxels(stored.subarray(offset), type, endian === 'little') }]
}

/**
 * Reads a packed splat model, a PLY point cloud or a volume series from an absolute URL, telling them apart by content.
 */
export function fetchVolumeData(url: string): Promise<VolumeData> {
  return readSource<VolumeData>(url, undefined, (bytes, sibling) =>
    isPacked(bytes) ? unpackSplatModel(bytes) : isPly(bytes) ? parsePoints(bytes) : parseFrames(bytes, sibling),
  )
}
