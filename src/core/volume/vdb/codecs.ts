// OpenVDB's two codecs. Each fills a buffer whose size is known beforehand, and refuses data of any other size.

import { unzlibSync } from 'fflate'
import { Cursor, damaged } from './cursor.js'

const wrongSize = (length: number): Error => damaged(`its compressed data does not inflate to the ${length} bytes due`)

/** `out` must have a spare byte after `length`, which shows data that runs on. */
export function unzip(packed: Uint8Array, out: Uint8Array, length: number): void {
  let found: number
  try {
    found = unzlibSync(packed, { out: out.subarray(0, length + 1) }).length
  } catch {
    throw wrongSize(length)
  }
  if (found !== length) throw wrongSize(length)
  const stated = packed.subarray(-4).reduce((word, byte) => word * 256 + byte, 0)
  if (adler32(out, length) !== stated) throw damaged('its zip data fails its checksum')
}

function adler32(bytes: Uint8Array, length: number): number {
  let [low, high] = [1, 0]
  for (let at = 0; at < length; low %= 65521, high %= 65521) {
    for (const end = Math.min(at + 3800, length); at < end; at++) {
      low += bytes[at]
      high += low
    }
  }
  return high * 65536 + low
}

const BLOSC = { shuffled: 1, copied: 2, bitShuffled: 4, unsplit: 16, headBytes: 16, lz4: 1 }
const BLOSC_CODECS = ['BloscLZ', 'LZ4', 'Snappy', 'zlib', 'Zstandard']
let shuffled = new Uint8Array(0)

/** A Blosc 1 frame of LZ4 blocks, which is what OpenVDB and NanoVDB write. */
export function unblosc(packed: Uint8Array, out: Uint8Array, length: number): void {
  const cursor = new Cursor(packed, 2)
  const [flags, width, stated, blockBytes] = [cursor.uint8(), cursor.uint8(), cursor.uint32(), cursor.uint32()]
  if (stated !== length) throw wrongSize(length)
  cursor.skip(4)
  if (flags & BLOSC.copied || length === 0) {
    out.set(cursor.take(length))
    return
  }
  if (flags >> 5 !== BLOSC.lz4 || flags & BLOSC.bitShuffled)
    throw new Error(
      `its Blosc data is ${BLOSC_CODECS[flags >> 5] ?? 'unknown'} or bit-shuffled, not OpenVDB's plain LZ4`,
    )
  if (width === 0 || blockBytes === 0) throw damaged('its Blosc data has blocks of no size')
  for (let start = 0; start < length; start += blockBytes) {
    const size = Math.min(blockBytes, length - start)
    const isSplit = !(flags & BLOSC.unsplit) && size === blockBytes && width <= 16 && size / width >= 128
    const splitBytes = isSplit ? size / width : size
    if (!Number.isInteger(splitBytes)) throw wrongSize(length)
    if (shuffled.length < size) shuffled = new Uint8Array(size)
    const block = new Cursor(packed, cursor.uint32())
    for (let at = 0; at < size; at += splitBytes) {
      const split = block.take(block.uint32())
      if (split.length === splitBytes) shuffled.set(split, at)
      else if (!inflateLz4(split, shuffled, at, at + splitBytes)) throw wrongSize(length)
    }
    unshuffle(shuffled, size, flags & BLOSC.shuffled ? width : 1, out, start)
  }
}

/** Blosc stores the first bytes of all values, then the second bytes, and so on. */
function unshuffle(from: Uint8Array, size: number, width: number, out: Uint8Array, start: number): void {
  const count = Math.floor(size / width)
  if (width === 4 && (out.byteOffset + start) % 4 === 0) {
    // OpenVDB's usual width, a word at a time.
    const words = new Int32Array(out.buffer, out.byteOffset + start, count)
    for (let i = 0; i < count; i++)
      words[i] = from[i] | (from[count + i] << 8) | (from[2 * count + i] << 16) | (from[3 * count + i] << 24)
  } else {
    for (let byte = 0, at = 0; byte < width; byte++)
      for (let to = start + byte, end = at + count; at < end; to += width) out[to] = from[at++]
  }
  for (let at = count * width; at < size; at++) out[start + at] = from[at]
}

/** Whether an LZ4 block (Yann Collet) fills just `start`..`end` of `out`. */
function inflateLz4(packed: Uint8Array, out: Uint8Array, start: number, end: number): boolean {
  let from = 0
  let to = start
  while (from < packed.length) {
    const token = packed[from++]
    let literals = token >> 4
    if (literals === 15)
      do literals += packed[from]
      while (packed[from++] === 255)
    if (!(to + literals <= end && from + literals <= packed.length)) return false
    for (const stop = to + literals; to < stop; ) out[to++] = packed[from++]
    if (from === packed.length) break
    let earlier = to - (packed[from] | (packed[from + 1] << 8))
    from += 2
    let repeats = 4 + (token & 15)
    if (repeats === 19)
      do repeats += packed[from]
      while (packed[from++] === 255)
    if (!(earlier >= start && earlier < to && to + repeats <= end)) return false
    for (const stop = to + repeats; to < stop; ) out[to++] = out[earlier++]
  }
  return to === end
}
