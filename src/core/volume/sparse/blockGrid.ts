import { clamp } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'

export const BLOCK_SIDE = 8
export const BLOCK_VOXELS = BLOCK_SIDE ** 3
const NO_VOXELS = -1
/** The widest cube that is read is two blocks and a voxel. */
const PLACES = /* @__PURE__ */ [0, 1, 2].map(() => new Int32Array(2 * BLOCK_SIDE + 1))

/** A sparse grid: blocks of 8³ voxels, each of which has either one value or voxels of its own. */
export class BlockGrid {
  readonly dims: Vec3
  /** The place of voxel 0 in the first block. */
  readonly shift: Vec3
  /** The blocks along each axis. */
  readonly counts: Vec3
  /** The value of each block that has no voxels. */
  readonly fills: Float32Array
  /** The blocks' voxels, x fastest. It is replaced when it grows. */
  pool: Float32Array
  private readonly starts: Int32Array
  private used = 0

  constructor(dims: Vec3, background: number, shift: Vec3 = [0, 0, 0], expectedBlocks = 64) {
    this.dims = dims
    this.shift = shift
    this.counts = dims.map((count, axis) => Math.ceil((count + shift[axis]) / BLOCK_SIDE)) as Vec3
    this.fills = new Float32Array(this.counts[0] * this.counts[1] * this.counts[2]).fill(background)
    this.starts = new Int32Array(this.fills.length).fill(NO_VOXELS)
    this.pool = new Float32Array(Math.min(expectedBlocks, this.fills.length) * BLOCK_VOXELS)
  }

  /** A block's index, or -1 beyond the grid. */
  blockAt(x: number, y: number, z: number): number {
    const { counts } = this
    const isInside = x >= 0 && y >= 0 && z >= 0 && x < counts[0] && y < counts[1] && z < counts[2]
    return isInside ? (z * counts[1] + y) * counts[0] + x : -1
  }

  /** Gives a block voxels of its own, and returns where they start in the pool. */
  open(block: number): number {
    if (this.starts[block] !== NO_VOXELS) return this.starts[block]
    if (this.used === this.pool.length) {
      const larger = new Float32Array(2 * this.used + BLOCK_VOXELS)
      larger.set(this.pool)
      this.pool = larger
    }
    this.starts[block] = this.used
    this.used += BLOCK_VOXELS
    if (this.fills[block] !== 0) this.pool.fill(this.fills[block], this.starts[block], this.used)
    return this.starts[block]
  }

  /** Opens a block, and sets its voxels by their places in the grid. */
  paint([left, top, front]: Vec3, valueAt: (x: number, y: number, z: number) => number): void {
    let at = this.open(this.blockAt(left, top, front))
    const [x0, y0, z0] = [left, top, front].map((block, axis) => block * BLOCK_SIDE - this.shift[axis])
    for (let z = z0; z < z0 + BLOCK_SIDE; z++)
      for (let y = y0; y < y0 + BLOCK_SIDE; y++)
        for (let x = x0; x < x0 + BLOCK_SIDE; x++) this.pool[at++] = valueAt(x, y, z)
  }

  forEachBlock(visit: (place: Vec3, block: number) => void): void {
    for (let z = 0, block = 0; z < this.counts[2]; z++)
      for (let y = 0; y < this.counts[1]; y++) for (let x = 0; x < this.counts[0]; x++) visit([x, y, z], block++)
  }

  /** All its values, with the voxels that each stands for. */
  samples(): { values: Float32Array; weight: number }[] {
    return [
      { values: this.pool.subarray(0, this.used), weight: 1 },
      { values: this.fills.filter((_, block) => this.starts[block] === NO_VOXELS), weight: BLOCK_VOXELS },
    ]
  }

  change(to: (value: number) => number): this {
    for (const values of [this.fills, this.pool.subarray(0, this.used)])
      for (let i = 0; i < values.length; i++) values[i] = to(values[i])
    return this
  }

  /** The value of the blocks that hold the voxels from `first` to `last`, if they have only one. */
  uniformOver(first: readonly number[], last: readonly number[]): number | undefined {
    const { fills, starts, counts } = this
    const [x0, y0, z0] = [this.blockAlong(0, first[0]), this.blockAlong(1, first[1]), this.blockAlong(2, first[2])]
    const [x1, y1, z1] = [this.blockAlong(0, last[0]), this.blockAlong(1, last[1]), this.blockAlong(2, last[2])]
    const value = fills[this.blockAt(x0, y0, z0)]
    for (let z = z0; z <= z1; z++) {
      for (let y = y0; y <= y1; y++) {
        for (let row = (z * counts[1] + y) * counts[0], block = row + x0; block <= row + x1; block++)
          if (starts[block] !== NO_VOXELS || !Object.is(fills[block], value)) return undefined
      }
    }
    return value
  }

  /** The value of a voxel that is in the grid. */
  at(x: number, y: number, z: number): number {
    const [u, v, w] = [x + this.shift[0], y + this.shift[1], z + this.shift[2]]
    const block = this.blockAt(u >> 3, v >> 3, w >> 3)
    const start = this.starts[block]
    return start === NO_VOXELS ? this.fills[block] : this.pool[start + ((w & 7) << 6) + ((v & 7) << 3) + (u & 7)]
  }

  /** Fills `out` with a cube of voxels. Past the border they repeat it. */
  read([x0, y0, z0]: Vec3, side: number, out: Float32Array): void {
    const { starts, fills, pool } = this
    const [xs, ys, zs] = [this.placesAlong(0, x0, side), this.placesAlong(1, y0, side), this.placesAlong(2, z0, side)]
    const across = this.counts[0] | 0
    const down = this.counts[1] | 0
    // Each round copies a slab of columns that lie side by side in one block.
    for (let left = 0, run = 1; left < side; left += run) {
      const u = xs[left]
      for (run = 1; left + run < side && xs[left + run] === u + run && (u & 7) + run < BLOCK_SIDE; ) run++
      for (let z = 0, at = left; z < side; z++) {
        const w = zs[z]
        for (let y = 0; y < side; y++, at += side) {
          const v = ys[y]
          const block = ((w >> 3) * down + (v >> 3)) * across + (u >> 3)
          const start = starts[block]
          if (start === NO_VOXELS) for (let i = 0; i < run; i++) out[at + i] = fills[block]
          else
            for (let i = 0, from = start + ((w & 7) << 6) + ((v & 7) << 3) + (u & 7); i < run; i++)
              out[at + i] = pool[from + i]
        }
      }
    }
  }

  /** The places from the first block's corner of some voxels along an axis, in an array that the next call uses again. */
  private placesAlong(axis: number, first: number, count: number): Int32Array {
    const places = PLACES[axis]
    for (let i = 0; i < count; i++) places[i] = clamp(first + i, 0, this.dims[axis] - 1) + this.shift[axis]
    return places
  }

  private blockAlong(axis: number, voxel: number): number {
    return (clamp(voxel, 0, this.dims[axis] - 1) + this.shift[axis]) >> 3
  }
}
