import type { Vec3 } from '../schema.js'
import type { Box } from '../terrain/density/field.js'
import { GROUND_BLOCK } from './layout.js'

/** The samples along a side of a patch. */
const PATCH = GROUND_BLOCK / 2
/** The bits of 1 as a half float. */
const HALF_ONE = 0x3c00

/** Boxes round the samples of a `GroundBlock` that are within a voxel of the ground and have any cover. */
export function patchesOf(texels: Uint16Array, cover: Uint8Array, index: Vec3, voxelSize: number): Box[] {
  const patches = new Map<number, number[][]>()
  for (let i = 0; i < cover.length; i++) {
    if (cover[i] === 0 || (texels[4 * i + 3] & 0x7fff) > HALF_ONE) continue
    const sample = [i % GROUND_BLOCK, Math.floor(i / GROUND_BLOCK) % GROUND_BLOCK, Math.floor(i / GROUND_BLOCK ** 2)]
    const key = sample.reduce((sum, part) => 2 * sum + Math.floor(part / PATCH), 0)
    const ends = patches.get(key) ?? sample.map((part) => [part, part])
    for (let axis = 0; axis < 3; axis++) {
      ends[axis][0] = Math.min(ends[axis][0], sample[axis])
      ends[axis][1] = Math.max(ends[axis][1], sample[axis])
    }
    patches.set(key, ends)
  }
  const placeOf = (sample: number, axis: number): number => (index[axis] * GROUND_BLOCK + sample) * voxelSize
  return [...patches.values()].map((ends) => ends.map(([min, max], axis) => [placeOf(min, axis), placeOf(max, axis)]))
}
