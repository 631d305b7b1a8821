import { NO_BRICK } from '../atlas.js'
import { BRICK_CELLS, BRICK_SIDE } from '../pyramid.js'
import { SPLAT, type SplatModel } from '../splatModel.js'

/**
 * The values of one splat in `brickStatsOf`, as shares of the range. `bend` is the most that a sample differs from the
 * mean of its two neighbours along an axis. Then come the least and the greatest value of each octant, x fastest.
 */
export const BRICK_STATS = { bend: 0, octants: 1, stride: 17 } as const

const HALF = BRICK_CELLS / 2
const [ROW, LAYER] = [BRICK_SIDE, BRICK_SIDE ** 2]

/** What a transfer function's step and bounds depend on, for each of a model's splats. It reads the whole atlas. */
export function brickStatsOf(model: SplatModel): Float32Array {
  const { splats } = model
  const stats = new Float32Array((splats.length / SPLAT.stride) * BRICK_STATS.stride)
  const shares = new Float32Array(BRICK_SIDE ** 3)
  for (let at = 0, own = 0; at < splats.length; at += SPLAT.stride, own += BRICK_STATS.stride) {
    const octants = own + BRICK_STATS.octants
    if (splats[at + SPLAT.brick + 2] === NO_BRICK) {
      stats.fill(splats[at + SPLAT.mean], octants, own + BRICK_STATS.stride)
      continue
    }
    readBrick(model, at + SPLAT.brick, shares)
    stats[own + BRICK_STATS.bend] = bendOf(shares)
    for (let octant = 0; octant < 8; octant++) writeRange(shares, octant, stats, octants + 2 * octant)
  }
  return stats
}

/** The same from the splats' ranges alone, for a frame that shows too briefly to repay reading its atlas. */
export function guessedStatsOf({ splats }: SplatModel): Float32Array {
  const stats = new Float32Array((splats.length / SPLAT.stride) * BRICK_STATS.stride)
  for (let at = 0, own = 0; at < splats.length; at += SPLAT.stride, own += BRICK_STATS.stride) {
    // About the bend of one smooth bump across the brick.
    stats[own + BRICK_STATS.bend] = (splats[at + SPLAT.max] - splats[at + SPLAT.min]) / BRICK_CELLS
    for (let end = 0; end < 16; end++)
      stats[own + BRICK_STATS.octants + end] = splats[at + (end & 1 ? SPLAT.max : SPLAT.min)]
  }
  return stats
}

function readBrick({ splats, atlas, atlasDims, bytesPerVoxel }: SplatModel, place: number, shares: Float32Array): void {
  const [left, top, front] = [splats[place], splats[place + 1] * BRICK_SIDE, splats[place + 2] * BRICK_SIDE]
  for (let z = 0, at = 0; z < BRICK_SIDE; z++) {
    for (let y = 0; y < BRICK_SIDE; y++) {
      let texel = (((front + z) * atlasDims[1] + top + y) * atlasDims[0] + left) * bytesPerVoxel
      for (let x = 0; x < BRICK_SIDE; x++, texel += bytesPerVoxel)
        shares[at++] = (atlas[texel] + (bytesPerVoxel === 2 ? atlas[texel + 1] / 255 : 0)) / 255
    }
  }
}

function bendOf(shares: Float32Array): number {
  let most = 0
  for (let a = 0; a < BRICK_SIDE; a++) {
    for (let b = 0; b < BRICK_SIDE; b++) {
      for (let i = 1; i < BRICK_CELLS; i++) {
        const x = a * LAYER + b * ROW + i
        const y = a * LAYER + i * ROW + b
        const z = i * LAYER + a * ROW + b
        most = Math.max(
          most,
          Math.abs(2 * shares[x] - shares[x - 1] - shares[x + 1]),
          Math.abs(2 * shares[y] - shares[y - ROW] - shares[y + ROW]),
          Math.abs(2 * shares[z] - shares[z - LAYER] - shares[z + LAYER]),
        )
      }
    }
  }
  return most / 2
}

function writeRange(shares: Float32Array, octant: number, stats: Float32Array, at: number): void {
  const corner = HALF * ((octant & 1) + ((octant >> 1) & 1) * ROW + (octant >> 2) * LAYER)
  let least = 2
  let greatest = 0
  for (let z = 0; z <= HALF; z++) {
    for (let y = 0; y <= HALF; y++) {
      for (let x = 0; x <= HALF; x++) {
        const share = shares[corner + z * LAYER + y * ROW + x]
        if (share < least) least = share
        if (share > greatest) greatest = share
      }
    }
  }
  stats[at] = least
  stats[at + 1] = greatest
}
