import { refuseWebPage } from '../files/download.js'
import { isPly } from '../mesh/ply.js'
import { choice, number, parseNumber, record, type Vec3, vector } from '../schema.js'
import { isGzip } from './formats/gzip.js'
import { isNifti, readNifti } from './formats/nifti.js'
import { readNrrd } from './formats/nrrd.js'
import { isNrrd } from './formats/nrrdHeader.js'
import { parsePoints } from './formats/plyPoints.js'
import { gzipStream, plainStream, VoxelSink } from './formats/voxelSink.js'
import { framesOf, readSource } from './input.js'
import type { VoxelBox } from './lattice.js'
import { isPacked, unpackSplatModel } from './pack.js'
import type { Points } from './points.js'
import type { SeriesSource, Sibling, VolumeSource } from './source.js'
import { type Channels, channelsOf } from './sparse/channels.js'
import type { SplatModel } from './splatModel.js'
import { chooseGrids, type GridChoice, isVdb, listGrids, type VolumeGrid } from './vdb/grids.js'
import { sparseChannelsOf } from './vdb/toBlocks.js'
import { denseVolumeOf } from './vdb/toDense.js'
import type { Volume } from './volume.js'
import { frameBytes, framesAmong, MAX_VOLUME_BYTES, VOXEL_TYPES, type VoxelType } from './voxels.js'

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
  /** The name of a VDB file's grid. By default it is `density`, or else the first grid of numbers. */
  grid?: string | null
  /** The grid to give as `temperature`. Unless `grid` is named, it is by default `flame` or `flames`, or else `temperature`. */
  temperatureGrid?: string | null
  /** The grid to give as `rgb`. Unless `grid` is named, it is by default `Cd`, `color` or `colour`. */
  colorGrid?: string | null
  signal?: AbortSignal
}

const rawField = record({
  dims: vector(undefined, { whole: true, min: 1 }),
  type: choice(VOXEL_TYPES, 'uint8'),
  spacing: vector([1, 1, 1], { above: 0 }),
  endian: choice(['little', 'big'], 'little'),
  offset: number(0, { whole: true, min: 0, max: 2 ** 28 }),
})

/** Reads an OpenVDB, NanoVDB, NRRD or NIfTI volume, telling them apart by content. */
export function readVolume(source: VolumeSource, { frame, raw, signal }?: ReadVolumeOptions): Promise<Volume>
export async function readVolume(
  source: VolumeSource,
  { frame = 0, raw, signal, ...choice }: ReadVolumeOptions = {},
): Promise<Volume> {
  parseNumber(frame, 'frame', { whole: true, min: 0 })
  const sources = await framesOf(source)
  const [file, own] = sources.length > 1 && frame < sources.length ? [frame, 0] : [0, frame]
  if (sources.length > 1 && own > 0)
    throw new Error(`The series has no frame ${frame}: its last is ${sources.length - 1}`)
  const frames = await readSource(sources[file], signal, (bytes, sibling) =>
    raw ? readRaw(bytes, raw, own) : parseFrames(bytes, sibling, choice, own),
  )
  return frames[0]
}

/** Reads every frame of a 4D file, of numbered files, or of a list of URLs. */
export function readVolumeSeries(
  source: SeriesSource,
  options?: Omit<ReadVolumeOptions, 'frame' | 'raw'>,
): Promise<Volume[]>
export function readVolumeSeries(
  source: VolumeSource,
  { signal }?: Pick<ReadVolumeOptions, 'signal'>,
): Promise<Volume[]>
export async function readVolumeSeries(
  source: SeriesSource,
  { signal, ...choice }: Omit<ReadVolumeOptions, 'frame' | 'raw'> = {},
): Promise<Volume[]> {
  const frames: Volume[][] = []
  let bytesLeft = MAX_VOLUME_BYTES
  for (const each of await framesOf(source)) {
    if (bytesLeft < 0)
      throw new Error('The series takes more than the limit of 2 GiB: give VolumeSplat its files, which it streams')
    const volumes = await readSource(each, signal, (bytes, sibling) => parseFrames(bytes, sibling, choice))
    bytesLeft -= volumes.length * volumes[0].data.byteLength
    frames.push(volumes)
  }
  return frames.flat()
}

/** Lists the grids of an OpenVDB or NanoVDB file, and decodes none of their voxels. */
export function listVolumeGrids(
  source: VolumeSource,
  { signal }: Pick<ReadVolumeOptions, 'signal'> = {},
): Promise<VolumeGrid[]> {
  return readSource(source, signal, listGrids)
}

/** Reads the vertices of a PLY file, with any radius, colour, and value, intensity or density. */
export function readPoints(source: VolumeSource, { signal }: Pick<ReadVolumeOptions, 'signal'> = {}): Promise<Points> {
  return readSource(source, signal, parsePoints)
}

/** Reads whatever `VolumeSplat` can show. A VDB file stays sparse, in a box that also holds `within`. */
export function loadSource(
  source: VolumeSource,
  choice: GridChoice,
  within?: VoxelBox,
): Promise<SplatModel | Points | Channels[]> {
  return readSource<SplatModel | Points | Channels[]>(source, undefined, async (bytes, sibling) => {
    if (isVdb(bytes)) return [sparseChannelsOf(chooseGrids(bytes, choice), within)]
    refuseGrids(choice)
    if (isPacked(bytes)) return unpackSplatModel(bytes)
    return isPly(bytes) ? parsePoints(bytes) : (await parseFrames(bytes, sibling, choice)).map(channelsOf)
  })
}

/** One frame, or all of them. */
async function parseFrames(bytes: Uint8Array, sibling: Sibling, choice: GridChoice, frame?: number): Promise<Volume[]> {
  if (isVdb(bytes)) return framesAmong(1, frame).map(() => denseVolumeOf(chooseGrids(bytes, choice)))
  refuseWebPage(bytes)
  if (isNrrd(bytes) || isNifti(bytes)) {
    refuseGrids(choice)
    return (isNrrd(bytes) ? readNrrd : readNifti)(bytes, sibling, frame)
  }
  if (isPly(bytes)) throw new Error('it is a PLY file: read it with readPoints')
  if (isPacked(bytes)) throw new Error('it is a packed volume: give it to VolumeSplat, or to unpackSplatModel')
  if (bytes.length === 0) throw new Error('it is empty')
  throw new Error(
    'it is not an NRRD or NIfTI file, nor a VDB; data with no header needs the raw option, and an .img its .hdr',
  )
}

function refuseGrids({ grid, temperatureGrid, colorGrid }: GridChoice): void {
  const name = grid ?? temperatureGrid ?? colorGrid ?? null
  if (name !== null) throw new Error(`it has no grid "${name}": only OpenVDB and NanoVDB files have grids`)
}

function readRaw(bytes: Uint8Array, layout: RawLayout, frame: number): Volume[] {
  const { dims, type, spacing, endian, offset } = rawField.parse(layout, 'raw')
  const length = frameBytes(dims, type)
  refuseWebPage(bytes)
  const sink = new VoxelSink({ dims, type, littleEndian: endian === 'little' }, framesAmong(1, frame))
  const isZipped = bytes.length !== offset + length && isGzip(bytes)
  if (sink.take(isZipped ? gzipStream(bytes) : plainStream(bytes), offset, length, 0))
    throw new Error(`it holds more than ${dims.join(' × ')} ${type} voxels: check dims, type and offset`)
  return [{ dims, spacing, ...sink.finish()[0] }]
}
