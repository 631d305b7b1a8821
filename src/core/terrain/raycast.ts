import type { Vec3 } from '../schema.js'
import type { DensityField } from './density/field.js'

/** A ray segment of more steps than this is tested by interval arithmetic, and is skipped if all air or else halved. */
const MAX_MARCHED_STEPS = 32
const BISECTIONS = 20

/**
 * The least t up to `maxT` where `origin + t × direction` is in rock, or null. Rock that is thinner along the ray than
 * `stride`, in units of t, can be missed.
 */
export function firstRock(
  field: DensityField,
  origin: Vec3,
  direction: Vec3,
  maxT: number,
  stride: number,
): number | null {
  const isRock = (t: number): boolean =>
    field.at(origin[0] + t * direction[0], origin[1] + t * direction[1], origin[2] + t * direction[2]) > 0

  function search(from: number, to: number): number | null {
    if (to - from > MAX_MARCHED_STEPS * stride) {
      const box = origin.map((start, axis) => {
        const ends = [start + from * direction[axis], start + to * direction[axis]]
        return [Math.min(...ends), Math.max(...ends)] as const
      })
      if (field.range(box)[1] <= 0) return null
      return search(from, (from + to) / 2) ?? search((from + to) / 2, to)
    }
    for (let air = from; air < to; air += stride) {
      const next = Math.min(air + stride, to)
      if (isRock(next)) return bisect(air, next)
    }
    return null
  }

  function bisect(air: number, rock: number): number {
    const ends = [air, rock]
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (ends[0] + ends[1]) / 2
      ends[Number(isRock(middle))] = middle
    }
    return ends[0]
  }

  return isRock(0) ? 0 : search(0, Math.min(maxT, 200_000 * stride))
}

/** The direction in which the density falls fastest, by central differences over `reach`. Not normalised. */
export function outwardAt(field: Pick<DensityField, 'at'>, [x, y, z]: Vec3, reach: number): Vec3 {
  return [
    field.at(x - reach, y, z) - field.at(x + reach, y, z),
    field.at(x, y - reach, z) - field.at(x, y + reach, z),
    field.at(x, y, z - reach) - field.at(x, y, z + reach),
  ]
}
