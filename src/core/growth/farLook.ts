import { canBulge, compileHypertexture, type HypertextureValues } from '../hypertexture/model.js'
import type { Vec3 } from '../schema.js'
import { COAT_PULL, FACETED } from '../shading.js'
import { add, cross, dot, normalized, scaled } from '../vector.js'
import { levelBody, rootingOf, uprightOf } from './rooting.js'

const RAYS = 160
/** A ray's steps through the growth's height, and those more for each unit of its tangent. */
const [STEPS, STEPS_PER_TANGENT] = [16, 10]
/** The tangents of two angles from the ground's normal at which far ground is commonly seen. */
export const LEAN = 1.2
export const GRAZE = 7
const STEEPEST_TILT = 2
/** Lower than this share of a growth's height, a ray has reached the ground. */
export const GROUND_LEVEL = 0.04

/** What a growth's relief averages to from one angle. */
export interface MeanRelief {
  /** The share of the ground that it hides. */
  readonly share: number
  /** The mean depth of what shows, as `hollowTint` takes it. */
  readonly hollow: number
  /** The light that it reflects, over what a smooth surface of its colour and its `tilt` would. */
  readonly brightness: number
  /** The facets that show face the eye: this is the tangent of their mean normal's angle from the ground's. */
  readonly tilt: number
}

export interface FarLook {
  /** The share of the ground that it hides from straight above. */
  readonly cover: number
  /** From `LEAN` and from `GRAZE`. */
  readonly leaning: MeanRelief
  readonly grazing: MeanRelief
}

/** Casts rays at a level patch of it. `level` is the density of its surface. */
export function averageGrowth({ values, level }: { values: HypertextureValues; level: number }): FarLook {
  const rooting = rootingOf(values)
  const [{ height }, up] = [rooting, uprightOf(rooting)]
  const densityAt = compileHypertexture(values, levelBody(rooting, up))
  const east = normalized(cross(up, Math.abs(up[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]))
  const rays = Array.from({ length: RAYS }, (_, i) => {
    const across = add(scaled(east, Math.cos(2.399963 * i)), cross(east, up), Math.sin(2.399963 * i))
    return { across, foot: scaled(across, 1 + 0.37 * i) }
  })

  function normalAt(point: Vec3): Vec3 {
    const here = densityAt(point)
    const falls = point.map((part, axis) => here - densityAt(point.with(axis, part + height / 500) as Vec3))
    const facet = normalized(falls as Vec3, up)
    return values.fibers ? add(scaled(up, 1 - FACETED), normalized(add(facet, up, COAT_PULL)), FACETED) : facet
  }

  function seenAt(tangent: number): MeanRelief {
    const step = 1 / (STEPS + STEPS_PER_TANGENT * tangent)
    const sums = { hits: 0, hollow: 0, up: 0, across: 0 }
    for (const { across, foot } of rays) {
      const pointAt = (share: number): Vec3 => add(foot, add(up, across, tangent), share * height)
      let share = 1
      while (share > GROUND_LEVEL && densityAt(pointAt(share)) < level) share -= step
      if (share <= GROUND_LEVEL) continue
      const normal = normalAt(pointAt(Math.min(share + 0.5 * step, 1)))
      sums.hits++
      // The hollows of a look that can bulge are measured from as far above its tips as its roots are below.
      sums.hollow += 1 - share / (canBulge(values) ? 2 : 1)
      sums.up += dot(normal, up)
      sums.across += dot(normal, across)
    }
    const hits = Math.max(sums.hits, 1)
    return {
      share: sums.hits / RAYS,
      hollow: sums.hollow / hits,
      // Direct light falls with the mean normal's length, and ambient light does not.
      brightness: Math.sqrt(Math.hypot(sums.up, sums.across) / hits),
      tilt: Math.min(sums.across / Math.max(sums.up, 1e-6), STEEPEST_TILT),
    }
  }

  const covered = rays.filter(({ foot }) => densityAt(add(foot, up, 2 * GROUND_LEVEL * height)) >= level)
  const leaning = seenAt(LEAN)
  return { cover: Math.min(covered.length / RAYS, leaning.share), leaning, grazing: seenAt(GRAZE) }
}
