import { clamp } from '../scalar.js'
import {
  checked,
  direction,
  FieldError,
  number,
  numbers,
  type VariantOf,
  type Vec3,
  variant,
  vector,
} from '../schema.js'
import { add, cross, dot, length, normalized, scaled } from '../vector.js'

const MAX_GRID_SIDE = 64

const VARIANTS = {
  nearest: {},
  constant: { direction: direction([0, 1, 0]) },
  radial: { center: vector([0, 0, 0]) },
  swirl: { axis: direction([0, 1, 0]), twist: number(1.5, { min: -20, max: 20 }) },
  grid: {
    dims: vector(undefined, { whole: true, min: 1, max: MAX_GRID_SIDE }),
    data: numbers({ min: -1000, max: 1000 }, 3 * MAX_GRID_SIDE ** 3),
  },
}

export const VECTOR_FIELDS = Object.keys(VARIANTS)
export type VectorField = VariantOf<typeof VARIANTS>

export const vectorField = checked(variant(VARIANTS, 'nearest'), (field, path) => {
  if (field.type !== 'grid' || field.data.length === 3 * field.dims[0] * field.dims[1] * field.dims[2]) return
  throw new FieldError(`${path}.data`, `must hold ${field.dims.join(' × ')} × 3 values, got ${field.data.length}`)
})

/** The vector field's value at a point. The unit `direction` is separate, since it is needed where `offset` is 0. */
export interface Pull {
  readonly direction: Vec3
  readonly offset: Vec3
}

/**
 * For every field but the grid, `point + offset` is where the field line meets a reference surface, so at r = 1 the
 * noise is constant along each field line.
 */
export function pullAt(field: VectorField, point: Vec3, body: { depth: number; outward: Vec3 }): Pull {
  const along = (heading: Vec3, distance: number): Pull => ({ direction: heading, offset: scaled(heading, distance) })
  switch (field.type) {
    case 'nearest':
      return along(body.outward, body.depth)
    case 'constant': {
      const heading = normalized(field.direction)
      return along(heading, 0.5 - dot(heading, point))
    }
    case 'radial': {
      const spoke = add(point, field.center, -1)
      return along(normalized(spoke), 0.5 - length(spoke))
    }
    case 'swirl': {
      const axis = normalized(field.axis)
      const spoke = add(point, axis, -dot(axis, point))
      const [out, angle] = [normalized(spoke), field.twist * (1 - 2 * length(spoke))]
      const tangent = cross(axis, out)
      const rim = add(scaled(out, 0.5 * Math.cos(angle)), tangent, 0.5 * Math.sin(angle))
      return { direction: normalized(add(out, tangent, 2 * field.twist * length(spoke))), offset: add(rim, spoke, -1) }
    }
    case 'grid': {
      const offset = sampleGrid(field.dims, field.data, point)
      return { direction: normalized(offset), offset }
    }
  }
}

/** Trilinear, with the grid's cells filling the unit cube. */
function sampleGrid(dims: Vec3, data: readonly number[], point: Vec3): Vec3 {
  const place = point.map((part, axis) => clamp((part + 0.5) * dims[axis] - 0.5, 0, dims[axis] - 1))
  let sum: Vec3 = [0, 0, 0]
  for (let corner = 0; corner < 8; corner++) {
    const [x, y, z] = place.map((part, axis) => Math.min(Math.floor(part) + ((corner >> axis) & 1), dims[axis] - 1))
    const weight = place.reduce(
      (product, part, axis) => product * ((corner >> axis) & 1 ? part % 1 : 1 - (part % 1)),
      1,
    )
    const at = 3 * ((z * dims[1] + y) * dims[0] + x)
    sum = add(sum, [data[at], data[at + 1], data[at + 2]], weight)
  }
  return sum
}
