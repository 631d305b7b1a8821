import type { BodyAt } from '../hypertexture/body.js'
import { boundsOf } from '../hypertexture/bounds.js'
import { type HypertextureValues, looksOf } from '../hypertexture/model.js'
import { createShapeSheet } from '../hypertexture/shapeFunction.js'
import { FieldError, type Vec3 } from '../schema.js'
import { add, length, normalized, scaled } from '../vector.js'

/** How the ground is grown so that a look, where it carves deepest, carves just down to the ground again. */
export interface Rooting {
  /** The ground is moved by this vector, and then swollen by this depth. */
  readonly shift: Vec3
  readonly swell: number
  /** How far the look can stand out of the ground. */
  readonly height: number
}

export function rootingOf(values: HypertextureValues, path = ''): Rooting {
  const rooting = { shift: [0, 0, 0] as Vec3, swell: 0, height: 0 }
  for (const [look, share] of looksOf(values)) {
    const { vectors, layers } = look
    if (vectors.type !== 'nearest' && vectors.type !== 'constant')
      throw new FieldError(`${path}vectors`, `must be 'nearest' or 'constant' on a terrain, got '${vectors.type}'`)
    const { most } = boundsOf(look, createShapeSheet(layers.map(({ shape }) => shape)).rows)
    // A look that carves nothing is a coat as thick as its swell.
    const height = most || look.swell
    if (vectors.type === 'constant') rooting.shift = add(rooting.shift, normalized(vectors.direction), share * height)
    rooting.swell += share * ((vectors.type === 'constant' ? 0 : height) - look.swell)
    rooting.height += share * height
  }
  return rooting
}

/** The body of a growth on level ground that faces `up`, and passes through the origin. */
export function levelBody({ shift, swell }: Rooting, up: Vec3): BodyAt {
  return (point) => ({
    depth: swell - add(point, shift, -1).reduce((sum, part, i) => sum + part * up[i], 0),
    outward: up,
  })
}

/** The way that the ground faces where a growth stands tallest. */
export function uprightOf({ shift }: Rooting): Vec3 {
  return length(shift) > 0 ? scaled(shift, 1 / length(shift)) : [0, 1, 0]
}
