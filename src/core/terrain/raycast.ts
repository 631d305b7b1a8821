import type { Vec3 } from '../schema.js'
import type { DensityField } from './density/field.js'

/** A ray segment of more steps than this is tested by interval arithmetic, and is skipped if all air or else halved. */
const MAX_MARCHED_STEPS = 32
const BISECTIONS = 20
/** A ray gives up after this many steps or tests of a segment. Air that it skips costs next to nothing. */
const MAX_WORK = 250_000
/** An endless ray ends after this many strides, where a double still resolves a small share of one. */
const LONGEST = 2 ** 40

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

  let work = 0

  function search(from: number, to: number): number | null {
    if (work++ > MAX_WORK) return null
    if (to - from > MAX_MARCHED_STEPS * stride) {
      const box = origin.map((start, axis) => {
        const ends = [start + from * direction[axis], start + to * direction[axis]]
        return [Math.min(...ends), Math.max(...ends)] as const
      })
      if (field.range(box)[1] <= 0) return null
      return search(from, (from + to) / 2) ?? search((from + to) / 2, to)
    }
    for (let air = from; air < to; air += stride) {
      work++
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

  if (isRock(0)) return 0
  // Spans that double keep a near hit as cheap on a long ray as on a short one.
  const end = Math.min(maxT, LONGEST * stride)
  for (let from = 0, to = MAX_MARCHED_STEPS * stride; from < end; from = to, to *= 2) {
    const hit = search(from, Math.min(to, end))
    if (hit !== null) return hit
  }
  return null
}

/** The direction in which the density falls fastest, by central differences over `reach`. Not normalised. */
export function outwardAt(field: Pick<DensityField, 'at'>, [x, y, z]: Vec3, reach: number): Vec3 {
  return [
    field.at(x - reach, y, z) - field.at(x + reach, y, z),
    field.at(x, y - reach, z) - field.at(x, y + reach, z),
    field.at(x, y, z - reach) - field.at(x, y, z + reach),
  ]
}
