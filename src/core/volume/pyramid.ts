import type { Vec3 } from '../schema.js'
import { BLOCK_SIDE, BlockGrid } from './sparse/blockGrid.js'
import type { Channel, Channels } from './sparse/channels.js'
import type { VoxelArray } from './volume.js'

/** Cells along a brick's side. */
export const BRICK_CELLS = 8
/** A brick repeats its neighbours' first voxels, so that filtering leaves no seam. */
export const BRICK_SIDE = BRICK_CELLS + 1

/** The bricks along each axis at a level, where a sample stands for 2^level voxels. */
export function pagesAt(dims: Vec3, level: number): Vec3 {
  return dims.map((size) => Math.max(Math.ceil((size - 1) / (BRICK_CELLS << level)), 1)) as Vec3
}

/** The samples along each axis at a level. */
export function dimsAt(dims: Vec3, level: number): Vec3 {
  return dims.map((size) => Math.ceil((size - 1) / 2 ** level) + 1) as Vec3
}

interface Grid<Data extends Channel = Channel> {
  readonly dims: Vec3
  readonly data: Data
  /** A stored value times `scale`, plus `offset`, is a share of the range. */
  readonly scale: number
  readonly offset: number
}

/** What is not finite is 0, and what is beyond the range is at its end. */
function bounded(share: number): number {
  return share > 1e-9 ? (share < 1 ? share : share < Number.POSITIVE_INFINITY ? 1 : 0) : 0
}

function toShares(values: Float32Array, count: number, scale: number, offset: number): Float32Array {
  for (let at = 0; at < count; at++) values[at] = bounded(values[at] * scale + offset)
  return values
}

/** A volume at every level of detail. Each level's samples lie on every second one of the level below. */
export class Pyramid {
  readonly dims: Vec3
  private readonly grids: Grid[]
  /** The weight of each of a sample's two neighbours along an axis, in the next level. */
  private readonly blur: number

  constructor(
    { dims, data }: Pick<Channels, 'dims' | 'data'>,
    [low, high]: readonly [number, number],
    isNearest = false,
  ) {
    this.dims = dims
    this.blur = isNearest ? 0 : 0.25
    this.grids = [{ dims, data, scale: 1 / (high - low), offset: -low / (high - low) }]
  }

  /** Fills `shares` with a cube of samples. Past the border they repeat it. */
  read(level: number, corner: Vec3, side: number, shares: Float32Array): Float32Array {
    const { dims, data, scale, offset } = this.grid(level)
    if (data instanceof BlockGrid) {
      data.read(corner, side, shares)
      return toShares(shares, side * side * side, scale, offset)
    }
    const [x0, y0, z0] = corner
    const lastX = dims[0] - 1
    for (let z = z0, at = 0; z < z0 + side; z++) {
      for (let y = y0; y < y0 + side; y++) {
        const row = (Math.min(z, dims[2] - 1) * dims[1] + Math.min(y, dims[1] - 1)) * dims[0]
        for (let x = x0; x < x0 + side; x++) shares[at++] = bounded(data[row + Math.min(x, lastX)] * scale + offset)
      }
    }
    return shares
  }

  /** The one share in a page of a level, if the volume is sparse and its blocks tell that there is only one. */
  uniformIn(level: number, page: Vec3): number | undefined {
    const side = BRICK_CELLS * 2 ** level
    const [x, y, z] = [page[0] * side, page[1] * side, page[2] * side]
    return uniformShare(this.grids[0], [x, y, z], [x + side, y + side, z + side])
  }

  private grid(level: number): Grid {
    if (!this.grids[level]) {
      const fine = this.grid(level - 1)
      const data = fine.data instanceof BlockGrid ? this.halveBlocks(level) : halve(fine as Grid<VoxelArray>, this.blur)
      this.grids[level] = { dims: dimsAt(fine.dims, 1), data, scale: 1, offset: 0 }
    }
    return this.grids[level]
  }

  /** The same filter as `halve`. */
  private halveBlocks(level: number): BlockGrid {
    const halved = new BlockGrid(dimsAt(this.dims, level), 0)
    const side = 2 * BLOCK_SIDE + 1
    const fine = new Float32Array(side ** 3)
    const [blur, own] = [this.blur, 1 - 2 * this.blur]
    const alongX = (at: number): number => blur * (fine[at] + fine[at + 2]) + own * fine[at + 1]
    const alongY = (at: number): number => blur * (alongX(at) + alongX(at + 2 * side)) + own * alongX(at + side)
    halved.forEachBlock((place, block) => {
      const first = place.map((part) => 2 * BLOCK_SIDE * part - 1) as Vec3
      const uniform = uniformShare(
        this.grids[level - 1],
        first,
        first.map((part) => part + side - 1),
      )
      halved.fills[block] = uniform ?? 0
      if (uniform !== undefined) return
      this.read(level - 1, first, side, fine)
      halved.paint(place, (x, y, z) => {
        const at = 2 * (((z & 7) * side + (y & 7)) * side + (x & 7))
        return blur * (alongY(at) + alongY(at + 2 * side * side)) + own * alongY(at + side * side)
      })
    })
    return halved
  }
}

function uniformShare(
  { data, scale, offset }: Grid,
  first: readonly number[],
  last: readonly number[],
): number | undefined {
  const value = data instanceof BlockGrid ? data.uniformOver(first, last) : undefined
  return value === undefined ? undefined : Math.fround(bounded(value * scale + offset))
}

/** Filters along each axis, with `blur` for the weight of each neighbour. */
function halve({ dims: [sizeX, sizeY, sizeZ], data, scale, offset }: Grid<VoxelArray>, blur: number): Float32Array {
  const own = 1 - 2 * blur
  const dims = dimsAt([sizeX, sizeY, sizeZ], 1)
  const halved = new Float32Array(dims[0] * dims[1] * dims[2])
  const line = new Float32Array(sizeX)
  const within = (place: number, size: number): number => Math.min(Math.max(place, 0), size - 1)
  for (let z = 0, at = 0; z < dims[2]; z++) {
    for (let y = 0; y < dims[1]; y++) {
      line.fill(0)
      for (let tap = 0; tap < 9; tap++) {
        const [dy, dz] = [(tap % 3) - 1, Math.floor(tap / 3) - 1]
        const row = (within(2 * z + dz, sizeZ) * sizeY + within(2 * y + dy, sizeY)) * sizeX
        const weight = (dy === 0 ? own : blur) * (dz === 0 ? own : blur)
        for (let x = 0; x < sizeX; x++) line[x] += weight * bounded(data[row + x] * scale + offset)
      }
      for (let x = 0; x < dims[0]; x++) {
        halved[at++] =
          own * line[within(2 * x, sizeX)] + blur * (line[within(2 * x - 1, sizeX)] + line[within(2 * x + 1, sizeX)])
      }
    }
  }
  return halved
}
