import { Gunzip } from 'fflate'
import { concatenate, crc32 } from '../../files/bytes.js'

/** No deflate or LZ4 stream inflates by more than this. */
export const MOST_INFLATION = 1032
/** A piece this size overshoots a limit by about 4 MB at the most. */
const PIECE_BYTES = 4096
const TRAILER_BYTES = 8
/** Editors and shells add a line's end to a file. */
const MOST_STRAY_BYTES = 3

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b
}

/** The pieces that gzip data inflates to. Each of its members is checked against its checksum as it ends. */
export function* gunzipPieces(bytes: Uint8Array): Generator<Uint8Array> {
  if (bytes.length > 1 && !isGzip(bytes)) throw new Error('its data should be gzip, and is not')
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const pieces: Uint8Array[] = []
  let checksum = 0
  const endsAt = (end: number): boolean =>
    end >= TRAILER_BYTES && view.getUint32(end - TRAILER_BYTES, true) === checksum
  const stream = new Gunzip((piece) => {
    checksum = crc32(piece, checksum)
    pieces.push(piece)
  })
  stream.onmember = (start) => {
    if (!endsAt(start)) throw new Error('its checksum does not match')
    checksum = 0
  }
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    try {
      stream.push(bytes.subarray(at, at + PIECE_BYTES))
    } catch (cause) {
      throw new Error(`its gzip data is damaged (${(cause as Error).message})`, { cause })
    }
    yield* pieces.splice(0)
  }
  for (let stray = 0; stray <= MOST_STRAY_BYTES; stray++) if (endsAt(bytes.length - stray)) return
  throw new Error('its gzip data is cut short or damaged: its checksum does not match')
}

/** Inflates no further than `limit` bytes. The result is shorter if the stream ends before that. */
export function gunzip(bytes: Uint8Array, limit: number): Uint8Array {
  return firstBytes(gunzipPieces(bytes), limit)
}

export function firstBytes(pieces: Iterable<Uint8Array>, limit: number): Uint8Array {
  const taken: Uint8Array[] = []
  let length = 0
  for (const piece of pieces) {
    taken.push(piece)
    length += piece.length
    if (length >= limit) break
  }
  return concatenate(taken).subarray(0, limit)
}
