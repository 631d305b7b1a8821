import type { Vec3 } from '../schema.js'
import { add, normalized } from '../vector.js'
import type { HypertextureLook } from './model.js'

export interface Extent {
  readonly min: Vec3
  readonly max: Vec3
}

/**
 * A box round all the matter of a look that carves no deeper than `most`, on a body within `body`. Carving moves matter
 * against the vectors: along one line, or towards a centre that it never passes. Any other may move it any way.
 */
export function sweptExtentOf({ vectors, perturbation, swell }: HypertextureLook, most: number, body: Extent): Extent {
  const boundOf = (corner: Vec3, sign: number): Vec3 => {
    const swollen = add(corner, [sign, sign, sign], swell)
    const farthest = (axis: number): number => {
      if (perturbation === 0 && vectors.type === 'constant') return -sign * most * normalized(vectors.direction)[axis]
      if (perturbation === 0 && vectors.type === 'radial')
        return Math.min(sign * (vectors.center[axis] - swollen[axis]), most)
      return most
    }
    return swollen.map((part, axis) => part + sign * Math.max(farthest(axis), 0)) as Vec3
  }
  return { min: boundOf(body.min, -1), max: boundOf(body.max, 1) }
}
