import { clamp, mix } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import type { Box, DensityField } from '../density/field.js'
import { addEach } from '../density/field.js'

/** Samples along each side of a block. */
export const BLOCK = 8
const BLOCK_SIZE = BLOCK ** 3
/** How many blocks from the origin a block may be along each axis, so that `blockKey` fits a double's 53 bits. */
export const BLOCK_REACH: Vec3 = [2 ** 18, 2 ** 14, 2 ** 18]

export function blockKey(x: number, y: number, z: number): number {
  return ((x + 2 ** 18) * 2 ** 15 + y + 2 ** 14) * 2 ** 19 + z + 2 ** 18
}

export function blockPlace(key: number): Vec3 {
  return [
    Math.floor(key / 2 ** 34) - 2 ** 18,
    (Math.floor(key / 2 ** 19) % 2 ** 15) - 2 ** 14,
    (key % 2 ** 19) - 2 ** 18,
  ]
}

/** Blocks concatenated into one array, which is cheap to post to a worker. */
export interface PackedDeltas {
  readonly keys: number[]
  readonly values: Float32Array
}

/** What edits have added to a density, at its voxels. A block is replaced, never changed, so undoing is cheap. */
export class Deltas {
  readonly voxelSize: number
  private readonly blocks = new Map<number, Float32Array>()
  private lastKey = -1
  private last?: Float32Array

  constructor(voxelSize: number, packed?: PackedDeltas) {
    this.voxelSize = voxelSize
    for (const [i, key] of packed?.keys.entries() ?? [])
      this.set(key, packed?.values.subarray(i * BLOCK_SIZE, (i + 1) * BLOCK_SIZE))
  }

  get isEmpty(): boolean {
    return this.blocks.size === 0
  }

  get(key: number): Float32Array | undefined {
    return this.blocks.get(key)
  }

  set(key: number, block: Float32Array | undefined): void {
    if (block) this.blocks.set(key, block)
    else this.blocks.delete(key)
    this.lastKey = -1
  }

  /** The keys of the stored blocks that affect any point in a box. */
  keysIn(box: Box): number[] {
    const ends = box.map(([min, max]) =>
      [min - this.voxelSize, max + this.voxelSize].map((end) => Math.floor(end / this.voxelSize / BLOCK)),
    )
    const [[x0, x1], [y0, y1], [z0, z1]] = ends.map((pair, axis) =>
      pair.map((end) => clamp(end, -BLOCK_REACH[axis], BLOCK_REACH[axis] - 1)),
    )
    if ((x1 - x0 + 1) * (y1 - y0 + 1) * (z1 - z0 + 1) > this.blocks.size) {
      return [...this.blocks.keys()].filter((key) =>
        blockPlace(key).every((place, axis) => place >= ends[axis][0] && place <= ends[axis][1]),
      )
    }
    const keys: number[] = []
    for (let x = x0; x <= x1; x++) {
      for (let y = y0; y <= y1; y++)
        for (let key = blockKey(x, y, z0); key <= blockKey(x, y, z1); key++) if (this.blocks.has(key)) keys.push(key)
    }
    return keys
  }

  pack(box: Box): PackedDeltas {
    const keys = this.keysIn(box)
    const values = new Float32Array(keys.length * BLOCK_SIZE)
    for (const [i, key] of keys.entries()) values.set(this.get(key) as Float32Array, i * BLOCK_SIZE)
    return { keys, values }
  }

  /** `base` plus these deltas. The field is a live view: it reflects later edits. */
  over(base: DensityField): DensityField {
    return {
      at: (x, y, z) => base.at(x, y, z) + (this.blocks.size > 0 ? this.interpolate(x, y, z) : 0),
      range: (box) => (this.keysIn(box).length > 0 ? [-Number.MAX_VALUE, Number.MAX_VALUE] : base.range(box)),
      fill: (out, batch) => {
        base.fill(out, batch)
        // A batch's points lie on the voxel lattice, up to rounding error, so no interpolation is needed.
        const [size, round] = [this.voxelSize, Math.round]
        if (this.blocks.size > 0)
          addEach(out, batch, (x, y, z) => this.at(round(x / size), round(y / size), round(z / size)))
      },
    }
  }

  private at(x: number, y: number, z: number): number {
    const key = blockKey(x >> 3, y >> 3, z >> 3)
    if (key !== this.lastKey) {
      this.lastKey = key
      this.last =
        Math.abs(y >> 3) < BLOCK_REACH[1] && Math.abs(z >> 3) < BLOCK_REACH[2] ? this.blocks.get(key) : undefined
    }
    return this.last ? this.last[((z & 7) << 6) | ((y & 7) << 3) | (x & 7)] : 0
  }

  interpolate(x: number, y: number, z: number): number {
    const [u, v, w] = [x / this.voxelSize, y / this.voxelSize, z / this.voxelSize]
    const [i, j, k] = [Math.floor(u), Math.floor(v), Math.floor(w)]
    const row = (up: number, back: number): number =>
      mix(this.at(i, j + up, k + back), this.at(i + 1, j + up, k + back), u - i)
    return mix(mix(row(0, 0), row(1, 0), v - j), mix(row(0, 1), row(1, 1), v - j), w - k)
  }
}
