// Decides whether a probe is of use, and from where it casts its rays.

import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import { add, length, normalized, scaled } from '../vector.js'
import { FACES, fibonacciDirection } from './rayPattern.js'
import type { RockField } from './rockField.js'

/**
 * A surface is lit by probes that float up to two spacings off it, where the light is not the same. So those cast their
 * rays from nearer the rock: from `SKIN` spacings off it up to a height of `SNAPPED`, and from where they are at `FREE`.
 */
export const FREE = 2.5
const [SKIN, SNAPPED] = [0.15, 1.5]
/** How many spacings along each axis a probe looks for the rock. Its placement depends on nothing farther. */
export const SEARCH = 3.5
/** Places round the middle of a blocked diagonal through which a way round is sought, in spacings. */
const DETOURS = [0.6, 1.2, 2.2].flatMap((radius) =>
  Array.from({ length: 20 }, (_, i) => scaled(fibonacciDirection(i, 20), radius)),
)

export interface Placement {
  /** A bit for each face at which there is only air as far as the next probe. */
  readonly links: number
  /** Whether it finds no rock along any axis. */
  readonly isInTheOpen: boolean
  /** To where its rays start, in spacings. */
  readonly offset: Vec3
  /** The normal of the rock beside it, times how fully it has gone there. */
  readonly normal: Vec3
}

const IN_THE_OPEN: Placement = { links: 2 ** FACES - 1, isInTheOpen: true, offset: [0, 0, 0], normal: [0, 0, 0] }

/** Nothing, for a probe that counts as in rock. */
export function placeProbe(rock: RockField, point: Vec3, spacing: number): Placement | undefined {
  const [x, y, z] = point
  if (rock.isRock(x, y, z)) return undefined
  let links = 0
  let nearest = Infinity
  // A plane that cuts the axes at distances a, b and c has the normal (1/a, 1/b, 1/c).
  const slopes: Vec3 = [0, 0, 0]
  for (let face = 0; face < FACES; face++) {
    const sign = face & 1 ? -1 : 1
    const axis = face >> 1
    const distance = rock.cast(x, y, z, axis ? 0 : sign, axis === 1 ? sign : 0, axis > 1 ? sign : 0, SEARCH * spacing)
    if (distance > spacing) links |= 1 << face
    slopes[axis] += sign / Math.max(distance, 1e-3 * spacing)
    nearest = Math.min(nearest, distance)
  }
  if (nearest === Infinity) return IN_THE_OPEN
  if (nearest < 1.5 * spacing && reachesThroughWall(rock, point, spacing)) return undefined
  const toRock = normalized(slopes, [0, -1, 0])
  const height = rock.cast(x, y, z, toRock[0], toRock[1], toRock[2], FREE * spacing) / spacing
  const share = clamp((FREE - height) / (FREE - SNAPPED), 0, 1)
  if (share === 0) return { ...IN_THE_OPEN, links, isInTheOpen: false }
  const normal: Vec3 = [0, 0, 0]
  rock.normalAt(...add(point, toRock, height * spacing), normal)
  return { links, isInTheOpen: false, offset: scaled(toRock, (height - SKIN) * share), normal: scaled(normal, share) }
}

/**
 * Whether a cell of the grid has this probe at one corner and air beyond a wall at another. A cell's diagonal is longer
 * than a wall one spacing thick, so interpolation would carry this probe's light through.
 */
function reachesThroughWall(rock: RockField, point: Vec3, spacing: number): boolean {
  const [x, y, z] = point
  for (let corner = 0; corner < 27; corner++) {
    const dx = spacing * ((corner % 3) - 1)
    const dy = spacing * ((((corner / 3) | 0) % 3) - 1)
    const dz = spacing * (((corner / 9) | 0) - 1)
    if (rock.isRock(x + dx, y + dy, z + dz)) continue
    let inRock = 0
    for (let share = 1 / 8; share < 1; share += 1 / 8)
      if (rock.isRock(x + dx * share, y + dy * share, z + dz * share)) inRock++
    if (inRock >= 4 && !hasDetour(rock, point, [x + dx, y + dy, z + dz], spacing)) return true
  }
  return false
}

/** Whether the rock between two points is only a pillar or a ledge, round which light gets anyway. */
function hasDetour(rock: RockField, from: Vec3, to: Vec3, spacing: number): boolean {
  const middle = scaled(add(from, to), 0.5)
  const sees = (start: Vec3, end: Vec3): boolean => {
    const way = add(end, start, -1)
    return rock.cast(...start, ...normalized(way), length(way)) === Infinity
  }
  return DETOURS.some((offset) => {
    const via = add(middle, offset, spacing)
    return !rock.isRock(...via) && sees(from, via) && sees(to, via)
  })
}
