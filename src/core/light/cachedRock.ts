// Marches rays through a terrain's voxels, and keeps the densities that they read until the rock changes.

import { clamp, mix } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import { blockKey } from '../terrain/deltas.js'
import type { EditHistory } from '../terrain/editHistory.js'
import type { TerrainSpace } from '../terrain/space.js'
import { add, length, scaled } from '../vector.js'

/** In voxels. A ray that gets this far sees the sky. */
const REACH = 256
/** Of 4³ voxels each: about 8 MiB in all. */
const KEPT_BLOCKS = 2 ** 14

/** In world space. */
export interface CachedRock {
  at(x: number, y: number, z: number): number
  /** The distance to the first rock, or Infinity. */
  cast(origin: Vec3, direction: Vec3, limit: number): number
}

const caches = new WeakMap<EditHistory, { state: unknown[]; blocks: Map<number, Float32Array> }>()

export function cachedRock(history: EditHistory, space: TerrainSpace<unknown>): CachedRock {
  const { field, edits, deltas } = history
  const { voxelSize } = deltas
  const state = [field, edits.at(-1)]
  const cache = caches.get(history)
  const isValid = cache && cache.blocks.size < KEPT_BLOCKS && cache.state.every((part, i) => part === state[i])
  const blocks = isValid ? cache.blocks : new Map<number, Float32Array>()
  caches.set(history, { state, blocks })
  const toVoxels = (point: Vec3): Vec3 => scaled(space.toTerrain(point), 1 / voxelSize)
  let lastKey = -1
  let block: Float32Array | undefined

  function sample(i: number, j: number, k: number): number {
    const key = blockKey(i >> 2, j >> 2, k >> 2)
    if (key !== lastKey) block = blocks.get(key)
    lastKey = key
    if (!block) {
      block = new Float32Array(64)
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
    const row = (up: number, back: number): number => mix(sample(i, up, back), sample(i + 1, up, back), x - i)
    return mix(mix(row(j, k), row(j + 1, k), y - j), mix(row(j, k + 1), row(j + 1, k + 1), y - j), z - k)
  }

  return {
    at: (...point) => density(...toVoxels(point)),
    cast(origin, direction, limit) {
      const from = toVoxels(origin)
      const along = add(toVoxels(add(origin, direction)), from, -1)
      const voxel = 1 / length(along)
      const end = Math.min(limit, REACH * voxel)
      for (let t = 0, before = -0.2; t < end; ) {
        // An edit changes the density only three voxels round itself, so a step of more than four could miss its wall.
        const next = Math.min(t + voxel * clamp(-before / 2, 1, Math.min(1.5 + t / voxel / 16, 4)), end)
        const value = density(from[0] + next * along[0], from[1] + next * along[1], from[2] + next * along[2])
        if (value > 0) return mix(t, next, before / (before - value || 1))
        t = next
        before = value
      }
      return Infinity
    },
  }
}
