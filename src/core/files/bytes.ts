/** Joins arrays of bytes. A lone `Uint8Array` is returned without a copy. */
export function concatenate(pieces: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  if (pieces.length === 1 && pieces[0] instanceof Uint8Array) return pieces[0] as Uint8Array<ArrayBuffer>
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0))
  let at = 0
  for (const piece of pieces) {
    whole.set(piece, at)
    at += piece.length
  }
  return whole
}

let table: Uint32Array | undefined

/** The CRC-32 of gzip and PNG. `before` is that of any earlier bytes. */
export function crc32(bytes: Uint8Array, before = 0): number {
  table ??= Uint32Array.from({ length: 256 }, (_, byte) => {
    let rest = byte
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? 0xedb88320 : 0)
    return rest
  })
  let rest = ~before
  for (let i = 0; i < bytes.length; i++) rest = (rest >>> 8) ^ table[(rest ^ bytes[i]) & 255]
  return ~rest >>> 0
}

/** Compresses with the platform's own encoder, which does not block. `'deflate'` has zlib's wrapper. */
export async function compress(data: ArrayBufferView, format: 'gzip' | 'deflate'): Promise<Uint8Array<ArrayBuffer>> {
  const stream = new Blob([data as BufferSource]).stream().pipeThrough(new CompressionStream(format))
  return new Uint8Array(await new Response(stream).arrayBuffer())
}
