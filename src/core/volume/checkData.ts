// What a write to a `VolumeSplat` is checked by. Every page has this, and only one that shows a volume has the rest.

import { FieldError, isObject, mismatch } from '../schema.js'
import type { Points } from './points.js'
import type { SplatModel } from './splatModel.js'
import { parseVolume, type Volume } from './volume.js'

/** A volume, the frames of a series, points, or a model that is already built. */
export type VolumeData = Volume | readonly Volume[] | Points | SplatModel

export const MAX_POINTS = 2 ** 22

export function checkVolumeData(value: unknown, path: string): asserts value is VolumeData {
  if (isSplatModel(value)) return
  if (isObject(value) && 'positions' in value) checkPoints(value, path)
  else if (!Array.isArray(value) || typeof value[0] === 'number') parseVolume(value, path)
  else if (value.length === 0) throw mismatch(path, 'at least one frame', value)
  else for (const [i, frame] of value.entries()) parseVolume(frame, `${path}[${i}]`)
}

/** Checks the arrays' types and lengths. `cloudOf` checks their elements. */
export function checkPoints(points: unknown, path: string): asserts points is Points {
  const lengthOf = (name: string): number | undefined => {
    const array = isObject(points) ? points[name] : undefined
    if (array === undefined || (name === 'radii' && typeof array === 'number')) return undefined
    if (!Array.isArray(array) && !ArrayBuffer.isView(array))
      throw mismatch(`${path}.${name}`, 'a list or typed array of numbers', array)
    return (array as number[]).length
  }
  const count = (lengthOf('positions') ?? 0) / 3
  if (!Number.isInteger(count) || count < 1 || count > MAX_POINTS) {
    throw new FieldError(
      `${path}.positions`,
      `must hold x, y and z for each of 1 to ${MAX_POINTS} points, got ${3 * count} values`,
    )
  }
  for (const [name, each] of Object.entries({ radii: 1, values: 1, colors: 3 })) {
    const found = lengthOf(name) ?? each * count
    if (found !== each * count)
      throw new FieldError(`${path}.${name}`, `must hold ${each * count} values for ${count} points, got ${found}`)
  }
}

export function isSplatModel(value: unknown): value is SplatModel {
  return isObject(value) && value.atlas instanceof Uint8Array && value.splats instanceof Float32Array
}
