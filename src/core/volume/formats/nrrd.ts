import { concatenate } from '../../bytes.js'
import { decodeText } from '../../text.js'
import type { Sibling } from '../input.js'
import type { Volume, VoxelArray } from '../volume.js'
import {
  bytesPerVoxel,
  createVoxels,
  cutShort,
  decodeVoxels,
  frameBytes,
  framesAmong,
  MAX_VOLUME_BYTES,
} from '../voxels.js'
import { bunzip2 } from './bzip2.js'
import { gunzip } from './gzip.js'
import { type NrrdHeader, parseNrrdHeader } from './nrrdHeader.js'

const NEWLINE = 0x0a
const FILES_AT_ONCE = 8

/** Reads one frame of an NRRD file, or all of them. */
export async function readNrrd(file: Uint8Array, sibling: Sibling, frame?: number): Promise<Volume[]> {
  // A file in UTF-16 is text all through.
  const bytes = file[0] >= 0xfe ? new TextEncoder().encode(decodeText(file)) : file
  const header = parseNrrdHeader(bytes)
  const wanted = framesAmong(header.frameCount, frame)
  const { dims, spacing, orientation, type, frameCount, dataFiles } = header
  const totalBytes = frameBytes([dims[0], dims[1], dims[2] * frameCount], type)
  const fileBytes = totalBytes / (dataFiles.length || 1)
  if (!Number.isInteger(fileBytes / bytesPerVoxel(type))) {
    throw new Error(`its ${dims.join(' × ')} voxels do not divide among ${dataFiles.length} data files`)
  }

  const parts = dataFiles.length === 0 ? [unpack(bytes.subarray(header.length), header, fileBytes)] : []
  for (let i = 0; i < dataFiles.length; i += FILES_AT_ONCE) {
    const files = await Promise.all(dataFiles.slice(i, i + FILES_AT_ONCE).map(sibling))
    parts.push(...files.map((each) => unpack(each, header, fileBytes)))
  }
  const stored = concatenate(parts)
  return wanted.map((i) => ({ dims, spacing, data: frameOf(stored, header, i), ...(orientation && { orientation }) }))
}

/** The `length` bytes of voxels in one data file. */
function unpack(file: Uint8Array, header: NrrdHeader, length: number): Uint8Array {
  const { encoding, byteSkip } = header
  let stored = file
  for (let line = 0; line < header.lineSkip && stored.length > 0; line++) {
    stored = stored.subarray(stored.indexOf(NEWLINE) + 1 || stored.length)
  }
  if (encoding === 'text') return parseText(stored.subarray(Math.max(byteSkip, 0)), header, length)
  if (encoding !== 'raw') {
    const limit = Math.min(byteSkip < 0 ? 2 * length + 2 ** 20 : byteSkip + length, MAX_VOLUME_BYTES)
    stored = encoding === 'gzip' ? gunzip(stored, limit + 1) : concatenate(bunzip2(stored, limit + 1))
    if (stored.length > limit) throw new Error(`its data inflates past the ${length} bytes that its header calls for`)
  }
  const start = byteSkip < 0 ? Math.max(stored.length - length, 0) : byteSkip
  if (stored.length - start < length) throw cutShort(stored.length - start, length)
  return stored.subarray(start, start + length)
}

function parseText(stored: Uint8Array, { type }: NrrdHeader, length: number): Uint8Array {
  const words = decodeText(stored).match(/[^\s,]+/g) ?? []
  const count = length / bytesPerVoxel(type)
  if (words.length < count) throw cutShort(words.length, count, 'values')
  if (words.length > count) throw new Error(`it has ${words.length} values, and its header calls for ${count}`)
  const voxels = createVoxels(type, count)
  words.forEach((word, i) => {
    const value = Number(word.replace(/inf(inity)?$/i, 'Infinity'))
    voxels[i] = value
    const fits = type.startsWith('float') ? !Number.isNaN(value) || /nan$/i.test(word) : voxels[i] === value
    if (!fits) throw new Error(`its value ${i + 1}, "${word.slice(0, 20)}", is not a ${type}`)
  })
  return new Uint8Array(voxels.buffer)
}

function frameOf(
  bytes: Uint8Array,
  { type, encoding, littleEndian, frameCount, interleaved }: NrrdHeader,
  frame: number,
): VoxelArray {
  const storedType = encoding === 'text' && type.endsWith('int64') ? 'float64' : type
  const [length, width] = [bytes.length / frameCount, bytesPerVoxel(type)]
  const own = interleaved
    ? new Uint8Array(length).map((_, i) => bytes[(i - (i % width)) * frameCount + frame * width + (i % width)])
    : bytes.subarray(frame * length, (frame + 1) * length)
  return decodeVoxels(own, storedType, littleEndian)
}
