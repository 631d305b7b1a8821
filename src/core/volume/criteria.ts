import { compileTransfer, type TransferStop } from '../transfer.js'
import { BRICK_CELLS, BRICK_SIDE } from './pyramid.js'

/** Samples along the side of the eight bricks together. */
export const FINE_SIDE = 2 * BRICK_CELLS + 1

/** The mean squared error in each octant, between a cube of samples and its coarse form. */
export type Criterion = (fine: Float32Array, coarse: Float32Array, level: number) => number[]

/** Interpolates a brick at the samples of the level below. */
export function refine(brick: Float32Array, out: Float32Array): Float32Array {
  for (let z = 0, at = 0; z < FINE_SIDE; z++) {
    for (let y = 0; y < FINE_SIDE; y++, at += FINE_SIDE) {
      const a = ((z >> 1) * BRICK_SIDE + (y >> 1)) * BRICK_SIDE
      const b = a + (y & 1) * BRICK_SIDE
      const up = (z & 1) * BRICK_SIDE * BRICK_SIDE
      for (let x = 0; x < BRICK_SIDE; x++)
        out[at + 2 * x] = (brick[a + x] + brick[b + x] + brick[a + up + x] + brick[b + up + x]) / 4
      for (let x = 1; x < FINE_SIDE; x += 2) out[at + x] = (out[at + x - 1] + out[at + x + 1]) / 2
    }
  }
  return out
}

const half = (place: number): number => Number(place > BRICK_CELLS)

/** In the data itself, so it holds under any transfer function. */
export const variance: Criterion = (fine, coarse) => {
  const sums = new Float64Array(8)
  for (let z = 0, at = 0; z < FINE_SIDE; z++) {
    for (let y = 0; y < FINE_SIDE; y++) {
      const octant = 4 * half(z) + 2 * half(y)
      for (let x = 0; x < FINE_SIDE; x++, at++) sums[octant + half(x)] += (fine[at] - coarse[at]) ** 2
    }
  }
  return Array.from(sums, (sum) => sum / BRICK_CELLS ** 3)
}

/** In the colours of rays along the three axes (equation 6.3, as a mean). `voxel` is in longest sides. */
export function visualVariation(
  transfer: readonly TransferStop[],
  [low, high]: readonly [number, number],
  voxel: number,
): Criterion {
  const at = compileTransfer(transfer)
  const tables: Float32Array[] = []
  const tableAt = (level: number): Float32Array =>
    Float32Array.from(
      Array.from({ length: 256 }, (_, entry) => {
        const [red, green, blue, extinction] = at(low + ((high - low) * entry) / 255)
        const opacity = 1 - Math.exp(-extinction * voxel * 2 ** (level - 1))
        return [red * opacity, green * opacity, blue * opacity, opacity]
      }).flat(),
    )
  const gap = new Float64Array(4)

  function trace(table: Float32Array, shares: Float32Array, start: number, stride: number, sign: number): void {
    for (let i = 0, left = sign; i < FINE_SIDE; i++) {
      const entry = 4 * Math.round(255 * shares[start + i * stride])
      if (table[entry + 3] === 0) continue
      for (let k = 0; k < 4; k++) gap[k] += left * table[entry + k]
      left *= 1 - table[entry + 3]
    }
  }

  return (fine, coarse, level) => {
    tables[level] ??= tableAt(level)
    const sums = new Array<number>(8).fill(0)
    for (let axis = 0; axis < 3; axis++) {
      const [stride, across, down] = [0, 1, 2].map((turn) => FINE_SIDE ** ((axis + turn) % 3))
      for (let ray = 0; ray < FINE_SIDE ** 2; ray++) {
        const [u, v] = [ray % FINE_SIDE, Math.floor(ray / FINE_SIDE)]
        gap.fill(0)
        trace(tables[level], fine, u * across + v * down, stride, 1)
        trace(tables[level], coarse, u * across + v * down, stride, -1)
        const octant = (half(u) << ((axis + 1) % 3)) | (half(v) << ((axis + 2) % 3))
        const squared = (gap[0] ** 2 + gap[1] ** 2 + gap[2] ** 2 + gap[3] ** 2) / (4 * 3 * BRICK_CELLS ** 2)
        sums[octant] += squared
        sums[octant | (1 << axis)] += squared
      }
    }
    return sums
  }
}
