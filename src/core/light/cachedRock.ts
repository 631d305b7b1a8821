// Marches rays through a terrain's voxels, and keeps the densities that they read until the rock changes.

import { cellKey } from '../noise.js'
import { clamp, mix } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { EditHistory } from '../terrain/edits/editHistory.js'
import type { TerrainSpace } from '../terrain/space.js'
import { add, length, scaled } from '../vector.js'

/** In voxels. A ray that gets this far sees the sky. */
const REACH = 256
/** Of 4³ voxels each: about 8 MiB in all. */
const KEPT_BLOCKS = 2 ** 14

/** In world space. */
export interface CachedRock {
  /** Out of the rock, and not normalised. */
  normalAt(point: Vec3): Vec3
  /** The distance to the first rock, or Infinity. */
  cast(origin: Vec3, direction: Vec3, limit: number): number
}

const caches = new WeakMap<EditHistory, { state: unknown[]; blocks: Map<number, Float32Array> }>()

/** `voxel` is in world units. */
export function cachedRock(history: EditHistory, space: TerrainSpace<unknown>, voxel: number): CachedRock {
  const { field, revision, deltas } = history
  const { voxelSize } = deltas
  const state = [field, revision]
  const cache = caches.get(history)
  const isValid = cache && cache.blocks.size < KEPT_BLOCKS && cache.state.every((part, i) => part === state[i])
  const blocks = isValid ? cache.blocks : new Map<number, Float32Array>()
  caches.set(history, { state, blocks })
  const toVoxels = (point: Vec3): Vec3 => scaled(space.toTerrain(point), 1 / voxelSize)
  const axes = [0, 1, 2].map((axis) => add(toVoxels([0, 0, 0].with(axis, voxel / 8) as Vec3), toVoxels([0, 0, 0]), -1))
  let [lastKey, block]: [number, Float32Array | undefined] = [-1, undefined]

  function sample(i: number, j: number, k: number): number {
    // A key of 30 bits is the quickest. It repeats every 4,096 voxels, so a block's last float tells which repeat it is.
    const key = ((i >> 2) & 1023) | (((j >> 2) & 1023) << 10) | (((k >> 2) & 1023) << 20)
    const repeat = cellKey(i >> 12, j >> 12, k >> 12, 0) >> 8
    if (key !== lastKey) block = blocks.get(key)
    lastKey = key
    if (block?.[64] !== repeat) {
      block = new Float32Array(65).fill(repeat, 64)
      blocks.set(key, block)
    }
    const at = (i & 3) + 4 * (j & 3) + 16 * (k & 3)
    // 0 stands for not known, so a true 0 is stored as just inside the rock.
    block[at] ||= field.at(i * voxelSize, j * voxelSize, k * voxelSize) / voxelSize || 1e-9
    return block[at]
  }

  function density(x: number, y: number, z: number): number {
    const nearest = sample(Math.round(x), Math.round(y), Math.round(z))
    if (nearest < -1.5) return nearest
    const i = Math.floor(x)
    const j = Math.floor(y)
    const k = Math.floor(z)
    let sum = 0
    for (let corner = 0; corner < 8; corner++) {
      const u = i + (corner & 1)
      const v = j + ((corner >> 1) & 1)
      const w = k + (corner >> 2)
      sum += sample(u, v, w) * (1 - Math.abs(x - u)) * (1 - Math.abs(y - v)) * (1 - Math.abs(z - w))
    }
    return sum
  }

  return {
    normalAt(point) {
      const [x, y, z] = toVoxels(point)
      const here = density(x, y, z)
      // How far the density falls over a short step along each of the world's axes.
      const fall = (step: Vec3): number => here - density(x + step[0], y + step[1], z + step[2])
      return [fall(axes[0]), fall(axes[1]), fall(axes[2])]
    },
    cast(origin, direction, limit) {
      const from = toVoxels(origin)
      const along = add(toVoxels(add(origin, direction)), from, -1)
      const unit = 1 / length(along)
      const end = Math.min(limit, REACH * unit)
      for (let t = 0, before = -0.2; t < end; ) {
        // An edit changes the density only three voxels round itself, so a step of more than four could miss its wall.
        const next = Math.min(t + unit * clamp(-before / 2, 1, Math.min(1.5 + t / unit / 16, 4)), end)
        const value = density(from[0] + next * along[0], from[1] + next * along[1], from[2] + next * along[2])
        if (value > 0) return mix(t, next, before / (before - value || 1))
        t = next
        before = value
      }
      return Infinity
    },
  }
}
