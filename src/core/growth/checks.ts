import type { HypertextureValues } from '../hypertexture/model.js'
import { short } from '../scalar.js'
import { FieldError, mismatch } from '../schema.js'
import { GROUND_REACH } from './layout.js'
import { rootingOf } from './rooting.js'

/** In voxels: as far as a terrain always has its full detail. */
const LONGEST_RANGE = 64

/** Throws if a terrain of this voxel size cannot carry it. `unit` is in the terrain's space, and `path` comes before a field's name. */
export function checkGrowth(values: HypertextureValues, unit: number, voxelSize: number, path = ''): void {
  const range = values.body.type === 'terrain' ? values.body.range : null
  if (range !== null && range > LONGEST_RANGE * voxelSize)
    throw mismatch(`${path}body.range`, `at most ${LONGEST_RANGE * voxelSize}, or ${LONGEST_RANGE} voxels`, range)
  const [height, tallest] = [unit * rootingOf(values, path).height, (GROUND_REACH - 1) * voxelSize]
  if (height > tallest)
    throw new FieldError(
      `${path}unit`,
      `makes the layers ${short(height)} tall, but growth on this terrain can be ${tallest} at most, or ${GROUND_REACH - 1} voxels`,
    )
}
