import type { Vec3 } from '../schema.js'
import type { Volume, VoxelArray } from './volume.js'

/** Cells along a brick's side. */
export const BRICK_CELLS = 8
/** A brick repeats its neighbours' first voxels, so that filtering leaves no seam. */
export const BRICK_SIDE = BRICK_CELLS + 1

/** The bricks along each axis at a level, where a sample stands for 2^level voxels. */
export function pagesAt(dims: Vec3, level: number): Vec3 {
  return dims.map((size) => Math.max(Math.ceil((size - 1) / (BRICK_CELLS << level)), 1)) as Vec3
}

interface Grid {
  readonly dims: Vec3
  readonly data: VoxelArray
  /** A stored value times `scale`, plus `offset`, is a share of the range. */
  readonly scale: number
  readonly offset: number
}

/** A volume at every level of detail. Each level's samples lie on every second one of the level below. */
export class Pyramid {
  readonly dims: Vec3
  private readonly grids: Grid[]

  constructor({ dims, data }: Volume, [low, high]: readonly [number, number]) {
    this.dims = dims
    this.grids = [{ dims, data, scale: 1 / (high - low), offset: -low / (high - low) }]
  }

  /** Fills `shares` with a cube of samples. Past the border they repeat it, and one that is not finite is 0. */
  read(level: number, [x0, y0, z0]: Vec3, side: number, shares: Float32Array): Float32Array {
    const { dims, data, scale, offset } = this.grid(level)
    const lastX = dims[0] - 1
    for (let z = z0, at = 0; z < z0 + side; z++) {
      for (let y = y0; y < y0 + side; y++) {
        const row = (Math.min(z, dims[2] - 1) * dims[1] + Math.min(y, dims[1] - 1)) * dims[0]
        for (let x = x0; x < x0 + side; x++) {
          const share = data[row + Math.min(x, lastX)] * scale + offset
          shares[at++] = share > 1e-9 && share < 2 ? share : 0
        }
      }
    }
    return shares
  }

  private grid(level: number): Grid {
    this.grids[level] ??= halve(this.grid(level - 1))
    return this.grids[level]
  }
}

/** Filters by ¼, ½, ¼ along each axis. */
function halve({ dims: [sizeX, sizeY, sizeZ], data, scale, offset }: Grid): Grid {
  const dims = [sizeX, sizeY, sizeZ].map((size) => Math.ceil((size - 1) / 2) + 1) as Vec3
  const halved = new Float32Array(dims[0] * dims[1] * dims[2])
  const line = new Float32Array(sizeX)
  const within = (place: number, size: number): number => Math.min(Math.max(place, 0), size - 1)
  for (let z = 0, at = 0; z < dims[2]; z++) {
    for (let y = 0; y < dims[1]; y++) {
      line.fill(0)
      for (let tap = 0; tap < 9; tap++) {
        const [dy, dz] = [(tap % 3) - 1, Math.floor(tap / 3) - 1]
        const row = (within(2 * z + dz, sizeZ) * sizeY + within(2 * y + dy, sizeY)) * sizeX
        const weight = (dy === 0 ? 0.5 : 0.25) * (dz === 0 ? 0.5 : 0.25)
        for (let x = 0; x < sizeX; x++) {
          const share = data[row + x] * scale + offset
          if (share > 1e-9 && share < 2) line[x] += weight * share
        }
      }
      for (let x = 0; x < dims[0]; x++) {
        halved[at++] =
          0.5 * line[within(2 * x, sizeX)] + 0.25 * (line[within(2 * x - 1, sizeX)] + line[within(2 * x + 1, sizeX)])
      }
    }
  }
  return { dims, data: halved, scale: 1, offset: 0 }
}
