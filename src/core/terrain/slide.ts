import type { Vec3 } from '../schema.js'
import { add, dot, length, normalized, scaled } from '../vector.js'
import type { DensityField } from './density/field.js'
import { outwardAt } from './raycast.js'

type DensityAt = (x: number, y: number, z: number) => number

/** An upright capsule. */
export interface Capsule {
  readonly center: Vec3
  readonly radius: number
  /** The total height, including both caps. */
  readonly height: number
  /** The steepest ground that it stands on, in radians. */
  readonly maxSlope: number
  /** How far it is pulled down to stay on a floor. */
  readonly snap: number
}

export interface Slide {
  readonly center: Vec3
  readonly isOnFloor: boolean
  readonly isOnWall: boolean
  readonly isOnCeiling: boolean
}

const UP: Vec3 = [0, 1, 0]
const MAX_STEPS = 4096
/** The most gaps between the spheres that stand for a capsule. */
const MAX_SPHERES = 64
/** In voxels. */
const LEAST_STRIDE = 0.1
const MAX_PUSHES = 6
const BISECTIONS = 14
/** Penetration below this share of the radius is ignored, so that a capsule at rest does not creep. */
const SKIN_WIDTH = 0.002

/** Moves a capsule, and then pulls it down onto a floor within `snap`, unless it has risen or is on one already. */
export function moveAndSlide({ at }: DensityField, voxelSize: number, capsule: Capsule, displacement: Vec3): Slide {
  // Rock has no detail far below a voxel, so a capsule that is thinner still need not take shorter steps.
  const stride = Math.max(capsule.radius / 2, LEAST_STRIDE * voxelSize)
  const moved = slideBy(at, capsule, displacement, stride)
  if (moved.isOnFloor || capsule.snap === 0 || displacement[1] > 0) return moved
  // Only what stood on a floor is kept to it. What is falling goes on falling.
  const dropFrom = (center: Vec3, drop: number): Slide => slideBy(at, { ...capsule, center }, scaled(UP, -drop), stride)
  if (!dropFrom(capsule.center, capsule.snap).isOnFloor) return moved
  const { center, isOnFloor } = dropFrom(moved.center, capsule.snap)
  return isOnFloor ? { ...moved, center, isOnFloor } : moved
}

/** Moves a capsule in short steps, pushing it out of the rock after each. */
function slideBy(at: DensityAt, capsule: Capsule, displacement: Vec3, stride: number): Slide {
  const { radius, maxSlope } = capsule
  const half = Math.max(capsule.height / 2 - radius, 0)
  const gaps = Math.min(Math.ceil(half / stride), MAX_SPHERES)
  const heights = Array.from({ length: gaps + 1 }, (_, i) => (gaps === 0 ? 0 : half * ((2 * i) / gaps - 1)))
  const steps = Math.max(Math.ceil(length(displacement) / stride), 1)
  const floorCosine = Math.cos(maxSlope)
  const slide = { center: capsule.center, isOnFloor: false, isOnWall: false, isOnCeiling: false }
  let stepVector = scaled(displacement, 1 / steps)

  for (let step = 0; step < Math.min(steps, MAX_STEPS); step++) {
    const before = slide.center
    const overlaps = (): Contact[] =>
      heights.flatMap((y) => contactOf(at, add(slide.center, UP, y), radius, stepVector, stride) ?? [])
    slide.center = add(before, stepVector)
    let contacts = overlaps()
    for (let push = 0; push < MAX_PUSHES && contacts.length > 0; push++) {
      const { normal, depth } = contacts.reduce((deepest, each) => (each.depth > deepest.depth ? each : deepest))
      const side = normal[1] >= floorCosine ? 'isOnFloor' : normal[1] <= -floorCosine ? 'isOnCeiling' : 'isOnWall'
      // Floors push straight up, so that nothing slips down them. Walls never push a walker up, so none are climbed.
      const isLevelled =
        side === 'isOnWall' && normal[1] > 0 && stepVector[0] * normal[0] + stepVector[2] * normal[2] < 0
      const direction = side === 'isOnFloor' ? UP : isLevelled ? normalized([normal[0], 0, normal[2]]) : normal
      slide[side] = true
      slide.center = add(slide.center, direction, depth / dot(direction, normal))
      stepVector = add(stepVector, direction, Math.max(-dot(stepVector, direction), 0))
      contacts = overlaps()
    }
    const isWedged = contacts.some(({ depth }) => depth > stride / 10)
    // A step that wedges the capsule is undone, unless the capsule began in rock and must keep moving to get out.
    if (isWedged && heights.every((y) => at(...add(before, UP, y)) <= 0)) return { ...slide, center: before }
    if (length(stepVector) === 0) break
  }
  return slide
}

interface Contact {
  readonly normal: Vec3
  readonly depth: number
}

/** A sphere's penetration into the rock. A density is not a true distance, so the surface is found by bisection. */
function contactOf(at: DensityAt, center: Vec3, radius: number, heading: Vec3, stride: number): Contact | undefined {
  const normalAt = (point: Vec3): Vec3 => normalized(outwardAt({ at }, point, radius / 8), UP)
  const centerNormal = normalAt(center)
  if (at(...center) > 0) {
    // A step longer than the radius can take the centre just under the surface.
    const isShallow = stride > radius / 2 && at(...add(center, centerNormal, stride)) <= 0
    const buried = isShallow
      ? stride - reachOfAir(at, add(center, centerNormal, stride), scaled(centerNormal, -1), stride)
      : 0
    return { normal: centerNormal, depth: radius + buried }
  }

  const rimNormal = normalAt(add(center, centerNormal, -radius))
  let deepest: Contact | undefined
  for (const direction of [scaled(centerNormal, -1), scaled(rimNormal, -1), normalized(heading, UP)]) {
    const rim = radius * (1 - SKIN_WIDTH)
    if (at(...add(center, direction, rim)) <= 0) continue
    const reach = reachOfAir(at, center, direction, rim)
    const normal = normalAt(add(center, direction, reach))
    const depth = radius - reach * Math.max(-dot(direction, normal), 0)
    if (depth > (deepest?.depth ?? 0)) deepest = { normal, depth }
  }
  return deepest
}

/** How far the air goes from a point in it, given that there is rock at `rock`. */
function reachOfAir(at: DensityAt, from: Vec3, direction: Vec3, rock: number): number {
  const ends = [0, rock]
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (ends[0] + ends[1]) / 2
    ends[Number(at(...add(from, direction, middle)) > 0)] = middle
  }
  return ends[0]
}
