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
}

export interface Slide {
  readonly center: Vec3
  readonly isOnFloor: boolean
  readonly isOnWall: boolean
  readonly isOnCeiling: boolean
}

const UP: Vec3 = [0, 1, 0]
const MAX_STEPS = 4096
const MAX_PUSHES = 6
const BISECTIONS = 14
/** Penetration below this share of the radius is ignored, so that a capsule at rest does not creep. */
const SKIN_WIDTH = 0.002

/** Moves a capsule in steps shorter than its radius, pushing it out of the rock after each. */
export function moveAndSlide({ at }: DensityField, _voxelSize: number, capsule: Capsule, displacement: Vec3): Slide {
  const { radius, maxSlope } = capsule
  const half = Math.max(capsule.height / 2 - radius, 0)
  const gaps = Math.ceil((2 * half) / radius)
  const heights = Array.from({ length: gaps + 1 }, (_, i) => (gaps === 0 ? 0 : half * ((2 * i) / gaps - 1)))
  const steps = Math.max(Math.ceil(length(displacement) / (radius / 2)), 1)
  const floorCosine = Math.cos(maxSlope)
  const slide = { center: capsule.center, isOnFloor: false, isOnWall: false, isOnCeiling: false }
  let stepVector = scaled(displacement, 1 / steps)

  for (let step = 0; step < Math.min(steps, MAX_STEPS); step++) {
    const before = slide.center
    const overlaps = (): Contact[] =>
      heights.flatMap((y) => contactOf(at, add(slide.center, UP, y), radius, stepVector) ?? [])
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
    const isWedged = contacts.some(({ depth }) => depth > radius / 20)
    // A step that wedges the capsule is undone, unless the capsule began in rock and must keep moving to get out.
    if (isWedged && heights.every((y) => at(...add(before, UP, y)) <= 0)) return { ...slide, center: before }
  }
  return slide
}

interface Contact {
  readonly normal: Vec3
  readonly depth: number
}

/** A sphere's penetration into the rock. A density is not a true distance, so the surface is found by bisection. */
function contactOf(at: DensityAt, center: Vec3, radius: number, heading: Vec3): Contact | undefined {
  const normalAt = (point: Vec3): Vec3 => normalized(outwardAt({ at }, point, radius / 8), UP)
  const centerNormal = normalAt(center)
  if (at(...center) > 0) return { normal: centerNormal, depth: radius }

  const rimNormal = normalAt(add(center, centerNormal, -radius))
  let deepest: Contact | undefined
  for (const direction of [scaled(centerNormal, -1), scaled(rimNormal, -1), normalized(heading, UP)]) {
    const ends = [0, radius * (1 - SKIN_WIDTH)]
    if (at(...add(center, direction, ends[1])) <= 0) continue
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (ends[0] + ends[1]) / 2
      ends[Number(at(...add(center, direction, middle)) > 0)] = middle
    }
    const normal = normalAt(add(center, direction, ends[0]))
    const depth = radius - ends[0] * Math.max(-dot(direction, normal), 0)
    if (depth > (deepest?.depth ?? 0)) deepest = { normal, depth }
  }
  return deepest
}
