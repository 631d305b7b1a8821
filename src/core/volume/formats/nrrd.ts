import { decodeText } from '../../files/text.js'
import type { Sibling } from '../source.js'
import type { Volume } from '../volume.js'
import { bytesPerVoxel, createVoxels, cutShort, frameBytes, framesAmong, type VoxelType } from '../voxels.js'
import { bunzip2 } from './bzip2.js'
import { firstBytes } from './gzip.js'
import { type NrrdHeader, parseNrrdHeader } from './nrrdHeader.js'
import { gzipStream, plainStream, type Stream, VoxelSink } from './voxelSink.js'

const NEWLINE = 0x0a
const FILES_AT_ONCE = 8
const TEXT_PIECE_BYTES = 2 ** 16

/** Reads one frame of an NRRD file, or all of them. */
export async function readNrrd(file: Uint8Array, sibling: Sibling, frame?: number): Promise<Volume[]> {
  // A file in UTF-16 is text all through.
  const bytes = file[0] >= 0xfe ? new TextEncoder().encode(decodeText(file)) : file
  const header = parseNrrdHeader(bytes)
  const { dims, spacing, orientation, kind, type, encoding, frameCount, parts, dataFiles } = header
  const fileBytes = frameBytes([dims[0], dims[1], dims[2] * frameCount * parts], type) / (dataFiles.length || 1)
  if (!Number.isInteger(fileBytes / bytesPerVoxel(type))) {
    throw new Error(`its ${dims.join(' × ')} voxels do not divide among ${dataFiles.length} data files`)
  }

  const storedType = encoding === 'text' && type.endsWith('int64') ? 'float64' : type
  const sink = new VoxelSink({ ...header, type: storedType }, framesAmong(frameCount, frame))
  if (dataFiles.length === 0) unpack(bytes.subarray(header.length), header, fileBytes, sink)
  for (let i = 0; i < dataFiles.length; i += FILES_AT_ONCE) {
    const files = await Promise.all(dataFiles.slice(i, i + FILES_AT_ONCE).map(sibling))
    for (const each of files) unpack(each, header, fileBytes, sink)
  }
  return sink
    .finish()
    .map((values) => ({ dims, spacing, ...values, ...(orientation && { orientation }), ...(kind && { kind }) }))
}

/** Hands on the `length` bytes of voxels in one data file. */
function unpack(
  file: Uint8Array,
  { type, encoding, lineSkip, byteSkip }: NrrdHeader,
  length: number,
  sink: VoxelSink,
): void {
  let stored = file
  for (let line = 0; line < lineSkip && stored.length > 0; line++) {
    stored = stored.subarray(stored.indexOf(NEWLINE) + 1 || stored.length)
  }
  const skip = Math.max(byteSkip, 0)
  const runsOn = (): Error => new Error(`its data inflates past the ${length} bytes that its header calls for`)
  const takePlain = (bytes: Uint8Array): boolean =>
    sink.take(plainStream(bytes), byteSkip < 0 ? Math.max(bytes.length - length, 0) : skip, length, 0)

  if (encoding === 'raw') takePlain(stored)
  else if (encoding === 'text') sink.take(textStream(stored.subarray(skip), type, length), 0, length, 0)
  else if (encoding === 'hex') {
    if (sink.take(hexStream(stored.subarray(skip)), 0, length, 0)) throw runsOn()
  } else {
    const stream =
      encoding === 'gzip' ? gzipStream(stored) : { pieces: bunzip2(stored), mostBytes: Number.POSITIVE_INFINITY }
    if (byteSkip >= 0) {
      if (sink.take(stream, skip, length, 0)) throw runsOn()
      return
    }
    // The voxels are the last bytes, so all must be inflated to find them.
    const limit = 2 * length + 2 ** 20
    const whole = firstBytes(stream.pieces, limit + 1)
    if (whole.length > limit) throw runsOn()
    takePlain(whole)
  }
}

/** The words of a long text, some at a time. */
function* wordsIn(stored: Uint8Array): Generator<string[]> {
  const decoder = new TextDecoder()
  for (let start = 0, end = 0; start < stored.length; start = end) {
    end = start + TEXT_PIECE_BYTES
    while (stored[end] > 0x20 && stored[end] !== 0x2c) end++
    yield decoder.decode(stored.subarray(start, end)).match(/[^\s,]+/g) ?? []
  }
}

function textStream(stored: Uint8Array, type: VoxelType, length: number): Stream {
  const count = length / bytesPerVoxel(type)
  function* pieces(): Generator<Uint8Array> {
    let found = 0
    for (const words of wordsIn(stored)) {
      const voxels = createVoxels(type, words.length)
      words.forEach((word, i) => {
        const value = Number(word.replace(/inf(inity)?$/i, 'Infinity'))
        voxels[i] = value
        const fits = type.startsWith('float') ? !Number.isNaN(value) || /nan$/i.test(word) : voxels[i] === value
        if (!fits) throw new Error(`its value ${found + i + 1}, "${word.slice(0, 20)}", is not a ${type}`)
      })
      found += words.length
      if (found <= count) yield new Uint8Array(voxels.buffer)
    }
    if (found < count) throw cutShort(found, count, 'values')
    if (found > count) throw new Error(`it has ${found} values, and its header calls for ${count}`)
  }
  return { pieces: pieces(), mostBytes: stored.length * bytesPerVoxel(type) }
}

/** Two digits for each byte, with white space anywhere. */
function hexStream(stored: Uint8Array): Stream {
  function* pieces(): Generator<Uint8Array> {
    const decoder = new TextDecoder()
    let digits = ''
    for (let at = 0; at < stored.length; at += TEXT_PIECE_BYTES) {
      digits += decoder.decode(stored.subarray(at, at + TEXT_PIECE_BYTES)).replace(/\s+/g, '')
      const other = /[^\da-f]/i.exec(digits)
      if (other) throw new Error(`its hex data has "${other[0]}", which is not a digit`)
      const bytes = new Uint8Array(digits.length >> 1).map((_, i) =>
        Number.parseInt(digits.slice(2 * i, 2 * i + 2), 16),
      )
      digits = digits.slice(2 * bytes.length)
      yield bytes
    }
  }
  return { pieces: pieces(), mostBytes: stored.length / 2 }
}
