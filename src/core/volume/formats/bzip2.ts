// Julian Seward's bzip2 format. The decoders on npm need Node's Buffer or cannot stop at a limit.

const [BLOCK_MARK, END_MARK] = [0x314159, 0x177245]
const SYMBOLS_PER_GROUP = 50
const LONGEST_CODE = 20

const CRC_TABLE = /* @__PURE__ */ Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1
  return crc
})

const damaged = (): Error => new Error('its bzip2 data is damaged')

class Bits {
  private readonly bytes: Uint8Array
  position = 0

  constructor(bytes: Uint8Array) {
    this.bytes = bytes
  }

  read(count: number): number {
    if (this.position + count > 8 * this.bytes.length) throw new Error('its bzip2 data is cut short')
    let value = 0
    for (const end = this.position + count; this.position < end; this.position++) {
      value = (value << 1) | ((this.bytes[Math.floor(this.position / 8)] >> (7 - (this.position % 8))) & 1)
    }
    return value
  }
}

/** The pieces that a stream inflates to. */
export function* bunzip2(bytes: Uint8Array): Generator<Uint8Array> {
  const bits = new Bits(bytes)
  const startsStream = (): boolean =>
    String.fromCharCode(...bytes.subarray(bits.position / 8, bits.position / 8 + 3)) === 'BZh'
  if (!startsStream()) throw new Error('its data should be bzip2, and is not')
  while (startsStream()) {
    const blockSize = 100_000 * Math.min((bits.read(32) & 255) - 48, 9)
    for (let mark = bits.read(24); ; mark = bits.read(24)) {
      bits.read(24)
      const crc = bits.read(32)
      if (mark === END_MARK) break
      if (mark !== BLOCK_MARK || blockSize <= 0 || bits.read(1) !== 0) throw damaged()
      const origin = bits.read(24)
      const piece = expandRuns(inverseBwt(readBlock(bits, blockSize), origin))
      if (~piece.reduce((sum, byte) => (sum << 8) ^ CRC_TABLE[(sum >>> 24) ^ byte], -1) !== crc) throw damaged()
      yield piece
    }
    bits.position = 8 * Math.ceil(bits.position / 8)
  }
}

/** Undoes the Huffman codes, the runs of zeros and the move-to-front. */
function readBlock(bits: Bits, blockSize: number): Uint8Array {
  const setBits = (): number[] => Array.from({ length: 16 }, (_, i) => i).filter(() => bits.read(1))
  const moveToFront = setBits().flatMap((high) => setBits().map((low) => 16 * high + low))
  const order = Array.from({ length: bits.read(3) }, (_, i) => i)
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let rank = 0
    while (bits.read(1)) rank++
    if (rank >= order.length) throw damaged()
    order.unshift(...order.splice(rank, 1))
    return order[0]
  })
  const codes = order.map(() => readCode(bits, moveToFront.length + 2))

  const block = new Uint8Array(blockSize)
  for (let i = 0, length = 0, weight = 1; i < selectors.length * SYMBOLS_PER_GROUP; i++) {
    const symbol = codes[selectors[Math.floor(i / SYMBOLS_PER_GROUP)]]()
    if (symbol === moveToFront.length + 1) return block.subarray(0, length)
    const count = symbol < 2 ? weight * (symbol + 1) : 1
    if (length + count > blockSize) break
    if (symbol >= 2) moveToFront.unshift(...moveToFront.splice(symbol - 1, 1))
    block.fill(moveToFront[0], length, length + count)
    length += count
    weight = symbol < 2 ? 2 * weight : 1
  }
  throw damaged()
}

/** Reads a canonical Huffman code, and returns its decoder. */
function readCode(bits: Bits, symbolCount: number): () => number {
  const byLength = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => [])
  for (let symbol = 0, length = bits.read(5); symbol < symbolCount; symbol++) {
    while (bits.read(1)) length += bits.read(1) ? -1 : 1
    if (length < 1 || length > LONGEST_CODE) throw damaged()
    byLength[length].push(symbol)
  }
  return () => {
    for (let length = 1, rank = 0; length <= LONGEST_CODE; rank -= byLength[length++].length) {
      rank = 2 * rank + bits.read(1)
      if (rank < byLength[length].length) return byLength[length][rank]
    }
    throw damaged()
  }
}

/** The inverse Burrows–Wheeler transform. */
function inverseBwt(last: Uint8Array, origin: number): Uint8Array {
  if (origin >= last.length) throw damaged()
  const starts = new Uint32Array(257)
  for (const byte of last) starts[byte + 1]++
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1]
  const next = new Uint32Array(last.length)
  for (let i = 0; i < last.length; i++) next[starts[last[i]]++] = i
  let row = origin
  return last.map(() => {
    row = next[row]
    return last[row]
  })
}

/** Undoes the run-length coding, in which four equal bytes are followed by a count of further repeats. */
function expandRuns(packed: Uint8Array): Uint8Array {
  function walk(out?: Uint8Array): number {
    let length = 0
    for (let i = 0, run = 0; i < packed.length; i++) {
      const count = run === 4 ? packed[i] : 1
      out?.fill(packed[run === 4 ? i - 1 : i], length, length + count)
      length += count
      run = run === 4 ? 0 : run > 0 && packed[i] === packed[i - 1] ? run + 1 : 1
    }
    return length
  }
  const out = new Uint8Array(walk())
  walk(out)
  return out
}
