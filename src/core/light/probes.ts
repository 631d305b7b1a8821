// What a cascade's probes see of the rock. It is kept while the grid scrolls, and traced again only where edits reach.

import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Box } from '../terrain/density/field.js'
import { grown } from '../terrain/density/field.js'
import { PROBES } from './layout.js'
import { DIRECTIONS, FACES, faceOf, patternAt, RAYS } from './rayPattern.js'
import type { RockField } from './rockField.js'

export const PROBE_COUNT = PROBES ** 3
/** From a probe's index to its neighbour's, for each face. */
export const NEIGHBOURS = Int32Array.of(1, -1, PROBES, -PROBES, PROBES ** 2, -(PROBES ** 2))
/** Bits of a probe's state. Bits 0 to 5 say whether air joins it to the neighbour at each face. */
export const [IN_AIR, PLACED] = [64, 128]
/** A hit is its distance × 8 + the face nearest to the rock's normal, or one of these. */
export const [SKY, UNTRACED] = [0xffff, 0xfffe]
/** The distance is stored as a square root, which keeps near hits precise. */
const DISTANCE_STEPS = 8190

/**
 * A surface is lit by probes that float up to two spacings off it, where the light is not the same. So those cast their
 * rays from nearer the rock: from `SKIN` spacings off it up to a height of `SNAPPED`, and from where they are at `FREE`.
 */
const [SKIN, SNAPPED, FREE] = [0.15, 1.5, 2.5]
/** How many spacings along each axis a probe looks for the rock. */
const SEARCH = 3.5
const OFFSET_STEPS = 127 / FREE
/** Every ray is tested against every edited box, so more boxes than this are merged. */
const MOST_BOXES = 4

export class Probes {
  first: Vec3 = [0, 0, 0]
  readonly states = new Uint8Array(PROBE_COUNT)
  readonly hits = new Uint16Array(RAYS * PROBE_COUNT)
  /** 1 where a probe sees the sun, 0 where it does not, and −1 where that is not known. */
  readonly sunlit = new Int8Array(PROBE_COUNT)
  /** From each probe to where its rays start. */
  private readonly offsets = new Int8Array(3 * PROBE_COUNT)
  private readonly edited: Box[] = []
  private toSun?: Vec3
  private isTraced = false

  constructor(
    readonly rock: RockField,
    readonly spacing: number,
  ) {}

  get bytes(): number {
    return this.states.byteLength + this.hits.byteLength + this.sunlit.byteLength + this.offsets.byteLength
  }

  placeOf(probe: number, out: Vec3): void {
    out[0] = this.spacing * (this.first[0] + (probe % PROBES))
    out[1] = this.spacing * (this.first[1] + (((probe / PROBES) | 0) % PROBES))
    out[2] = this.spacing * (this.first[2] + ((probe / PROBES ** 2) | 0))
  }

  /** Where a probe's rays start. */
  originOf(probe: number, out: Vec3): void {
    this.placeOf(probe, out)
    for (let axis = 0; axis < 3; axis++) out[axis] += (this.offsets[3 * probe + axis] * this.spacing) / OFFSET_STEPS
  }

  patternOf(probe: number): number {
    const { first } = this
    return patternAt(first[0] + probe, first[1] + ((probe / PROBES) | 0), first[2] + ((probe / PROBES ** 2) | 0))
  }

  isMoved(probe: number): boolean {
    return (this.offsets[3 * probe] | this.offsets[3 * probe + 1] | this.offsets[3 * probe + 2]) !== 0
  }

  distanceOf(hit: number): number {
    const root = (hit >> 3) / DISTANCE_STEPS
    return root * root * this.rock.reach
  }

  /** Centres the grid on a point, and traces what is missing. Returns whether anything has changed. */
  update(center: Vec3): boolean {
    this.scroll(center.map((part) => Math.round(part / this.spacing - (PROBES - 1) / 2) + 0) as Vec3)
    for (const box of this.edited.splice(0)) this.forget(box)
    if (this.isTraced) return false
    const point: Vec3 = [0, 0, 0]
    for (let probe = 0; probe < PROBE_COUNT; probe++) {
      if (!(this.states[probe] & PLACED)) this.place(probe, point)
      if (this.states[probe] & IN_AIR) this.trace(probe, point)
    }
    this.isTraced = true
    return true
  }

  /** Fills in `sunlit`. */
  traceSun(toSun: Vec3): void {
    if (toSun.some((part, axis) => part !== this.toSun?.[axis])) this.sunlit.fill(-1)
    this.toSun = toSun
    const point: Vec3 = [0, 0, 0]
    for (let probe = 0; probe < PROBE_COUNT; probe++) {
      if (this.sunlit[probe] >= 0 || !(this.states[probe] & IN_AIR)) continue
      this.placeOf(probe, point)
      const distance = this.rock.cast(point[0], point[1], point[2], toSun[0], toSun[1], toSun[2])
      this.sunlit[probe] = Number(distance === Infinity)
    }
  }

  /** Notes that the rock has changed in some boxes. The next `update` traces the rays that meet them. */
  edit(boxes: readonly Box[]): void {
    for (const box of boxes) {
      const volumes = this.edited.map((each) => volumeOf(union(each, box)) - volumeOf(each) - volumeOf(box))
      const least = Math.min(...volumes)
      if (Number.isNaN(least)) this.edited.splice(0, MOST_BOXES, this.edited.reduce(union, box))
      else if (least > 0 && this.edited.length < MOST_BOXES) this.edited.push(box)
      else this.edited[volumes.indexOf(least)] = union(this.edited[volumes.indexOf(least)], box)
    }
  }

  private forget(box: Box): void {
    const { rock, states, hits, toSun } = this
    const near = Float64Array.from(rock.changedBy(box).flat())
    const far = Float64Array.from(rock.levelAt(rock.reach).changedBy(box).flat())
    const around = Float64Array.from(grown(rock.changedBy(box), SEARCH * this.spacing).flat())
    const point: Vec3 = [0, 0, 0]
    const touches = (dx: number, dy: number, dz: number, end: number): boolean =>
      crosses(far, point, dx, dy, dz, end) && (end > rock.ownReach || crosses(near, point, dx, dy, dz, end))
    this.isTraced = false
    for (let probe = 0; probe < PROBE_COUNT; probe++) {
      this.placeOf(probe, point)
      if (contains(around, point)) states[probe] = 0
      if (!(states[probe] & IN_AIR)) continue
      if (toSun && touches(toSun[0], toSun[1], toSun[2], rock.reach)) this.sunlit[probe] = -1
      this.originOf(probe, point)
      for (let ray = RAYS * probe, at = 3 * RAYS * this.patternOf(probe); ray < RAYS * (probe + 1); ray++, at += 3) {
        // The march has read the density up to a step beyond the hit.
        const distance = this.distanceOf(hits[ray])
        const end = distance + 1.1 * rock.levelAt(distance + rock.step).step
        if (touches(DIRECTIONS[at], DIRECTIONS[at + 1], DIRECTIONS[at + 2], end)) hits[ray] = UNTRACED
      }
    }
  }

  private scroll(first: Vec3): void {
    const [dx, dy, dz] = first.map((part, axis) => clamp(part - this.first[axis], -PROBES, PROBES))
    if (dx === 0 && dy === 0 && dz === 0) return
    this.first = first
    this.isTraced = false
    const shift = dx + PROBES * (dy + PROBES * dz)
    for (const values of [this.states, this.hits, this.sunlit, this.offsets]) {
      const by = (shift * values.length) / PROBE_COUNT
      values.copyWithin(Math.max(-by, 0), Math.max(by, 0))
    }
    const isOutside = (index: number): boolean => index < 0 || index >= PROBES
    for (let k = 0, probe = 0; k < PROBES; k++) {
      for (let j = 0; j < PROBES; j++)
        for (let i = 0; i < PROBES; i++, probe++)
          if (isOutside(i + dx) || isOutside(j + dy) || isOutside(k + dz)) this.states[probe] = 0
    }
  }

  /** Finds whether a probe is in the air, which neighbours it sees, and where its rays start. */
  private place(probe: number, point: Vec3): void {
    const { rock, spacing } = this
    this.placeOf(probe, point)
    const [x, y, z] = point
    this.states[probe] = PLACED
    if (rock.isRock(x, y, z)) return
    let state = PLACED | IN_AIR
    let nearest = Infinity
    // A plane that cuts the axes at distances a, b and c has the normal (1/a, 1/b, 1/c).
    const toRock = point.fill(0)
    for (let face = 0; face < FACES; face++) {
      const sign = face & 1 ? -1 : 1
      const axis = face >> 1
      const distance = rock.cast(x, y, z, axis ? 0 : sign, axis === 1 ? sign : 0, axis > 1 ? sign : 0, SEARCH * spacing)
      if (distance > spacing) state |= 1 << face
      toRock[axis] += sign / Math.max(distance, 1e-3 * spacing)
      nearest = Math.min(nearest, distance)
    }
    if (nearest < 1.5 * spacing && reachesThroughWall(rock, x, y, z, spacing)) return
    this.states[probe] = state
    this.sunlit[probe] = -1
    this.hits.fill(UNTRACED, RAYS * probe, RAYS * (probe + 1))
    this.offsets.fill(0, 3 * probe, 3 * probe + 3)
    const size = Math.sqrt(toRock[0] ** 2 + toRock[1] ** 2 + toRock[2] ** 2)
    if (size === 0) return
    const height = rock.cast(x, y, z, toRock[0] / size, toRock[1] / size, toRock[2] / size, FREE * spacing) / spacing
    if (height > FREE) return
    const move = (height - SKIN) * clamp((FREE - height) / (FREE - SNAPPED), 0, 1)
    for (let axis = 0; axis < 3; axis++)
      this.offsets[3 * probe + axis] = Math.round((toRock[axis] / size) * move * OFFSET_STEPS)
    this.originOf(probe, point)
    if (rock.isRock(point[0], point[1], point[2])) this.offsets.fill(0, 3 * probe, 3 * probe + 3)
  }

  private trace(probe: number, point: Vec3): void {
    const { rock, hits } = this
    this.originOf(probe, point)
    const [x, y, z] = point
    for (let ray = RAYS * probe, at = 3 * RAYS * this.patternOf(probe); ray < RAYS * (probe + 1); ray++, at += 3) {
      if (hits[ray] !== UNTRACED) continue
      const dx = DIRECTIONS[at]
      const dy = DIRECTIONS[at + 1]
      const dz = DIRECTIONS[at + 2]
      const distance = rock.cast(x, y, z, dx, dy, dz)
      hits[ray] = SKY
      if (distance === Infinity) continue
      rock.levelAt(distance).normalAt(x + dx * distance, y + dy * distance, z + dz * distance, point)
      hits[ray] = (Math.sqrt(distance / rock.reach) * DISTANCE_STEPS * 8) & ~7
      hits[ray] |= faceOf(point[0], point[1], point[2])
    }
  }
}

/**
 * Whether a cell of the grid has this probe at one corner and air beyond a wall at another. A cell's diagonal is longer
 * than a wall one spacing thick, so interpolation would carry this probe's light through.
 */
function reachesThroughWall(rock: RockField, x: number, y: number, z: number, spacing: number): boolean {
  for (let corner = 0; corner < 27; corner++) {
    const dx = spacing * ((corner % 3) - 1)
    const dy = spacing * ((((corner / 3) | 0) % 3) - 1)
    const dz = spacing * (((corner / 9) | 0) - 1)
    if (rock.isRock(x + dx, y + dy, z + dz)) continue
    let inRock = 0
    for (let share = 1 / 8; share < 1; share += 1 / 8)
      if (rock.isRock(x + dx * share, y + dy * share, z + dz * share)) inRock++
    if (inRock >= 4) return true
  }
  return false
}

function union(a: Box, b: Box): Box {
  return a.map(([min, max], axis) => [Math.min(min, b[axis][0]), Math.max(max, b[axis][1])])
}

function volumeOf(box: Box): number {
  return box.reduce((volume, [min, max]) => volume * (max - min), 1)
}

function contains(box: Float64Array, point: Vec3): boolean {
  for (let axis = 0; axis < 3; axis++) if (point[axis] < box[2 * axis] || point[axis] > box[2 * axis + 1]) return false
  return true
}

/** Whether a ray meets a box within a distance, by slabs (Kay and Kajiya, 1986). */
function crosses(box: Float64Array, from: Vec3, dx: number, dy: number, dz: number, end: number): boolean {
  let enter = 0
  let leave = end
  for (let axis = 0; axis < 3; axis++) {
    const inverse = 1 / (axis === 0 ? dx : axis === 1 ? dy : dz)
    const a = (box[2 * axis] - from[axis]) * inverse
    const b = (box[2 * axis + 1] - from[axis]) * inverse
    const near = Math.min(a, b)
    const far = Math.max(a, b)
    if (near > enter) enter = near
    if (far < leave) leave = far
    if (enter > leave) return false
  }
  return true
}
