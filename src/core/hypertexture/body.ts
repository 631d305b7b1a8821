import { growthFields } from '../growth/fields.js'
import {
  automatic,
  type Field,
  FieldError,
  mismatch,
  number,
  parseNumber,
  perAxis,
  type VariantOf,
  type Vec3,
  variant,
} from '../schema.js'
import { length, normalized } from '../vector.js'

export const MAX_SPLATS = 8192

const splats: Field<number[]> = {
  kind: 'data',
  parse(value, path) {
    if (!(Array.isArray(value) || ArrayBuffer.isView(value)))
      throw mismatch(path, 'x, y, z and radius for each splat', value)
    const parts = value as number[]
    if (parts.length % 4 !== 0 || parts.length > 4 * MAX_SPLATS) {
      throw new FieldError(
        path,
        `must hold x, y, z and radius for each of up to ${MAX_SPLATS} splats, got ${parts.length} values`,
      )
    }
    return Array.from(parts, (part, i) =>
      parseNumber(part, `${path}[${i}]`, i % 4 === 3 ? { min: 0, max: 1e6 } : { min: -1e6, max: 1e6 }),
    )
  },
}

const VARIANTS = {
  model: { shell: number(0.05, { min: 0.02, max: 1 }) },
  sphere: { radius: number(0.5, { above: 0 }) },
  ellipsoid: { radii: perAxis([0.5, 0.3, 0.3], { above: 0 }) },
  box: { size: perAxis([1, 1, 1], { above: 0 }) },
  splats: { splats: automatic(splats), count: number(400, { whole: true, min: 1, max: MAX_SPLATS }) },
  terrain: growthFields,
}

export type Body = VariantOf<typeof VARIANTS>
export const bodyField = variant(VARIANTS, 'model')

/** A body's signed distance at a point, positive inside, and the outward normal of the nearest surface. */
export type BodyAt = (point: Vec3) => { depth: number; outward: Vec3 }

export function boxAt(half: Vec3): BodyAt {
  return (point) => {
    const beyond = point.map((part, axis) => Math.abs(part) - half[axis])
    const nearest = Math.max(...beyond)
    const offset = beyond.map(
      (part, axis) => Math.sign(point[axis]) * (nearest > 0 ? Math.max(part, 0) : Number(part === nearest)),
    ) as Vec3
    return { depth: nearest > 0 ? -length(offset) : -nearest, outward: normalized(offset) }
  }
}

/** The implicit function over its gradient (Inigo Quilez): exact on the surface, and everywhere for a sphere. */
export function ellipsoidAt(radii: Vec3): BodyAt {
  return (point) => {
    const reach = length(point.map((part, axis) => part / radii[axis]) as Vec3)
    const gradient = point.map((part, axis) => part / radii[axis] ** 2) as Vec3
    return {
      depth: reach === 0 ? Math.min(...radii) : (reach * (1 - reach)) / length(gradient),
      outward: normalized(gradient),
    }
  }
}
