import { Gunzip } from 'fflate'
import { concatenate } from '../../bytes.js'

/** Deflate expands at most 1032 times, so a piece this size overshoots a limit by about 16 MB at the most. */
const PIECE_BYTES = 16384

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b
}

/** Inflates no further than `limit` bytes. The result is shorter if the stream ends, or is cut, before that. */
export function gunzip(bytes: Uint8Array, limit: number): Uint8Array {
  if (bytes.length > 1 && !isGzip(bytes)) throw new Error('its data should be gzip, and is not')
  const pieces: Uint8Array[] = []
  let length = 0
  const stream = new Gunzip((piece) => {
    pieces.push(piece)
    length += piece.length
  })
  try {
    for (let at = 0; at < bytes.length && length < limit; at += PIECE_BYTES) {
      stream.push(bytes.subarray(at, at + PIECE_BYTES))
    }
  } catch (cause) {
    throw new Error(`its gzip data is damaged (${(cause as Error).message})`, { cause })
  }
  return concatenate(pieces).subarray(0, limit)
}
