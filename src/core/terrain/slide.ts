import type { Vec3 } from '../schema.js'
import { add, dot, length, normalized, scaled } from '../vector.js'
import { outwardAt } from './raycast.js'

type DensityAt = (x: number, y: number, z: number) => number

/** An upright capsule. */
export interface Capsule {
  readonly center: Vec3
  readonly radius: number
  /** From end to end. */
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
const PUSHES = 6
const BISECTIONS = 14
/** Overlaps below this share of the radius are left, so that a capsule at rest does not creep. */
const SLACK = 0.002

/** Moves a capsule in steps shorter than its radius, pushing it out of the rock after each. */
export function moveAndSlide(at: DensityAt, capsule: Capsule, displacement: Vec3): Slide {
  const { radius, maxSlope } = capsule
  const half = Math.max(capsule.height / 2 - radius, 0)
  const gaps = Math.ceil((2 * half) / radius)
  const heights = Array.from({ length: gaps + 1 }, (_, i) => (gaps === 0 ? 0 : half * ((2 * i) / gaps - 1)))
  const steps = Math.max(Math.ceil(length(displacement) / (radius / 2)), 1)
  const flat = Math.cos(maxSlope)
  const slide = { center: capsule.center, isOnFloor: false, isOnWall: false, isOnCeiling: false }
  let stride = scaled(displacement, 1 / steps)

  for (let step = 0; step < Math.min(steps, MAX_STEPS); step++) {
    const before = slide.center
    const overlaps = (): Contact[] =>
      heights.flatMap((y) => contactOf(at, add(slide.center, UP, y), radius, stride) ?? [])
    slide.center = add(before, stride)
    let contacts = overlaps()
    for (let push = 0; push < PUSHES && contacts.length > 0; push++) {
      const { normal, depth } = contacts.reduce((deepest, each) => (each.depth > deepest.depth ? each : deepest))
      const side = normal[1] >= flat ? 'isOnFloor' : normal[1] <= -flat ? 'isOnCeiling' : 'isOnWall'
      // Floors push straight up, so that nothing slips down them. Walls never push a walker up, so none are climbed.
      const isLevelled = side === 'isOnWall' && normal[1] > 0 && stride[0] * normal[0] + stride[2] * normal[2] < 0
      const way = side === 'isOnFloor' ? UP : isLevelled ? normalized([normal[0], 0, normal[2]]) : normal
      slide[side] = true
      slide.center = add(slide.center, way, depth / dot(way, normal))
      stride = add(stride, way, Math.max(-dot(stride, way), 0))
      contacts = overlaps()
    }
    const isWedged = contacts.some(({ depth }) => depth > radius / 20)
    // One that began in the rock must go on working its way out.
    if (isWedged && heights.every((y) => at(...add(before, UP, y)) <= 0)) return { ...slide, center: before }
  }
  return slide
}

interface Contact {
  readonly normal: Vec3
  readonly depth: number
}

/** How far a ball reaches into the rock. A density is not a true distance, so the overlap is found by search. */
function contactOf(at: DensityAt, center: Vec3, radius: number, heading: Vec3): Contact | undefined {
  const normalAt = (point: Vec3): Vec3 => normalized(outwardAt({ at }, point, radius / 8), UP)
  const straight = normalAt(center)
  if (at(...center) > 0) return { normal: straight, depth: radius }

  const bent = normalAt(add(center, straight, -radius))
  let deepest: Contact | undefined
  for (const way of [scaled(straight, -1), scaled(bent, -1), normalized(heading, UP)]) {
    const ends = [0, radius * (1 - SLACK)]
    if (at(...add(center, way, ends[1])) <= 0) continue
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (ends[0] + ends[1]) / 2
      ends[Number(at(...add(center, way, middle)) > 0)] = middle
    }
    const normal = normalAt(add(center, way, ends[0]))
    const depth = radius - ends[0] * Math.max(-dot(way, normal), 0)
    if (depth > (deepest?.depth ?? 0)) deepest = { normal, depth }
  }
  return deepest
}
