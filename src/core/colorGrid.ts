import type { Vec3 } from './schema.js'

/** RGBA8 colours on a grid that is centred in unit space. */
export interface ColorGrid {
  readonly dims: Vec3
  readonly cell: number
  readonly texels: Uint8Array
}

/**
 * Turns weighted sums of colours into texels, and dilates them by `rounds` cells so that filtering blends in no black.
 */
export function spreadColors(sums: Float32Array, [sizeX, sizeY]: Vec3, rounds: number): Uint8Array {
  const texels = new Uint8ClampedArray(sums.length)
  const words = new Uint32Array(texels.buffer)
  let front: number[] = []
  for (let at = 0; at < words.length; at++) {
    if (!(sums[4 * at + 3] > 0)) continue
    for (let k = 0; k < 4; k++) texels[4 * at + k] = (255 * sums[4 * at + k]) / sums[4 * at + 3]
    front.push(at)
  }
  const strides = [1, -1, sizeX, -sizeX, sizeX * sizeY, -sizeX * sizeY]
  for (let round = 0; round < rounds; round++) {
    const next: number[] = []
    for (const at of front) {
      for (const stride of strides) {
        if (words[at + stride] !== 0) continue
        words[at + stride] = words[at]
        next.push(at + stride)
      }
    }
    front = next
  }
  return new Uint8Array(texels.buffer)
}
