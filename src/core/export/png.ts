import { compress, concatenate, crc32 } from '../files/bytes.js'
import type { Image } from '../image.js'
export async function encodePng({ width, height, data }: Image): Promise<Uint8Array<ArrayBuffer>> {
  // Each row starts with its filter type. Type 1, Sub, stores each byte minus the same channel of the pixel to its
  // left.
  const rows = new Uint8Array((4 * width + 1) * height)
  for (let y = 0, at = 0; y < height; y++) {
    rows[at++] = 1
    for (let i = 4 * y * width, x = 0; x < 4 * width; x++, i++) rows[at++] = data[i] - (x < 4 ? 0 : data[i - 4])
  }
  const header = [...bigEndian(width), ...bigEndian(height), 8, 6, 0, 0, 0]
  return concatenate([
    [137, 80, 78, 71, 13, 10, 26, 10],
    chunk('IHDR', header),
    chunk('IDAT', await compress(rows, 'deflate')),
    chunk('IEND', []),
  ])
}

function bigEndian(word: number): number[] {
  return [24, 16, 8, 0].map((shift) => (word >>> shift) & 255)
}

function chunk(name: string, content: ArrayLike<number>): Uint8Array {
  const body = concatenate([new TextEncoder().encode(name), content])
  return concatenate([bigEndian(content.length), body, bigEndian(crc32(body))])
}
