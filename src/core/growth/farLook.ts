import { compileHypertexture, type HypertextureValues } from '../hypertexture/model.js'
import type { Vec3 } from '../schema.js'
import { add, cross, dot, normalized, scaled } from '../vector.js'
import { levelBody, rootingOf, uprightOf } from './rooting.js'

const [RAYS, STEPS] = [160, 28]
/** The tangent of the angle from the ground's normal at which far ground is commonly seen. */
export const LEAN = 1.2
const STEEPEST_TILT = 2
/** Lower than this share of a growth's height, a ray has reached the ground. */
export const GROUND_LEVEL = 0.04

/** What a growth's relief averages to. */
export interface FarLook {
  /** The share of the ground that it hides from straight above, and from `LEAN`. */
  readonly shares: readonly number[]
  /** The mean depth of what shows, as a share of its height. */
  readonly hollow: number
  /** The light that it reflects, over what a smooth surface of its colour and its `tilt` would. */
  readonly brightness: number
  /** The facets that show face the eye: this is the tangent of their mean normal's angle from the ground's. */
  readonly tilt: number
}

/** Casts rays at a level patch of it. `level` is the density of its surface. */
export function averageGrowth({ values, level }: { values: HypertextureValues; level: number }): FarLook {
  const rooting = rootingOf(values)
  const [{ height }, up] = [rooting, uprightOf(rooting)]
  const densityAt = compileHypertexture(values, levelBody(rooting, up))
  const east = normalized(cross(up, Math.abs(up[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]))
  const towards = (turn: number): Vec3 => add(scaled(east, Math.cos(turn)), cross(east, up), Math.sin(turn))
  const sums = { covered: 0, hits: 0, hollow: 0, up: 0, across: 0 }
  for (let ray = 0; ray < RAYS; ray++) {
    const across = towards(2.399963 * ray)
    const toEye = add(up, across, LEAN)
    const pointAt = (share: number): Vec3 => add(scaled(across, 1 + 0.37 * ray), toEye, share * height)
    if (densityAt(add(pointAt(0), up, 2 * GROUND_LEVEL * height)) >= level) sums.covered++
    let share = 1
    while (share > GROUND_LEVEL && densityAt(pointAt(share)) < level) share -= 1 / STEPS
    if (share <= GROUND_LEVEL) continue
    const point = pointAt(Math.min(share + 0.5 / STEPS, 1))
    const here = densityAt(point)
    const falls = point.map((part, axis) => here - densityAt(point.with(axis, part + height / 500) as Vec3))
    const normal = normalized(falls as Vec3, up)
    sums.hits++
    sums.hollow += 1 - share
    sums.up += dot(normal, up)
    sums.across += dot(normal, across)
  }
  const hits = Math.max(sums.hits, 1)
  return {
    shares: [Math.min(sums.covered, sums.hits) / RAYS, sums.hits / RAYS],
    hollow: sums.hollow / hits, // Direct light falls with the mean normal's length, and ambient light does not.
    brightness: Math.sqrt(Math.hypot(sums.up, sums.across) / hits),
    tilt: Math.min(sums.across / Math.max(sums.up, 1e-6), STEEPEST_TILT),
  }
}
