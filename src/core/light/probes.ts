// What a cascade's probes see of the rock. It is kept while the grid scrolls, and traced again only where edits reach.

import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Box } from '../terrain/density/field.js'
import { Change, withBox } from './changes.js'
import { PROBES } from './layout.js'
import { FREE, placeProbe, SEARCH } from './placement.js'
import { DIRECTIONS, faceOf, patternAt, RAYS, SKY_DIRECTIONS, SKY_RAYS } from './rayPattern.js'
import type { RockField } from './rockField.js'

export const PROBE_COUNT = PROBES ** 3
/** From a probe's index to its neighbour's, for each face. */
export const NEIGHBOURS = Int32Array.of(1, -1, PROBES, -PROBES, PROBES ** 2, -(PROBES ** 2))
/** Bits of a probe's state. Bits 0 to 5 say whether air joins it to the neighbour at each face. */
export const [IN_AIR, CASTS_RAYS] = [64, 128]
const [PLACED, HAS_SKY_RAYS] = [256, 512]
/** A hit is its distance × 8 + the face nearest to the rock's normal, or one of these. */
export const [SKY, UNTRACED] = [0xffff, 0xfffe]
/** The distance is stored as a square root, which keeps near hits precise. */
const DISTANCE_STEPS = 8190

const OFFSET_STEPS = 127 / FREE

export class Probes {
  first: Vec3 = [0, 0, 0]
  readonly states = new Uint16Array(PROBE_COUNT)
  readonly hits = new Uint16Array(RAYS * PROBE_COUNT)
  /** 1 where a probe sees the sun, 0 where it does not, and −1 where that is not known. */
  readonly sunlit = new Int8Array(PROBE_COUNT)
  /** From each probe to where its rays start. */
  private readonly offsets = new Int8Array(3 * PROBE_COUNT)
  /** The normal of the rock beside each probe, times 127, times how far the probe has gone towards it. */
  readonly normals = new Int8Array(3 * PROBE_COUNT)
  private readonly skyRays = new Int32Array(PROBE_COUNT)
  private readonly arrays = [this.states, this.hits, this.sunlit, this.offsets, this.normals, this.skyRays]
  private readonly origin: Vec3 = [0, 0, 0]
  private edited: Box[] = []
  private toSun?: Vec3
  private isTraced = false

  constructor(
    readonly rock: RockField,
    readonly spacing: number,
  ) {}

  get bytes(): number {
    return this.arrays.reduce((sum, values) => sum + values.byteLength, 0)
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
    // A row's length is a multiple of 3, so whole rows do not change the pattern.
    return patternAt(first[0] + probe, first[1] + ((probe / PROBES) | 0), first[2] + ((probe / PROBES ** 2) | 0))
  }

  distanceOf(hit: number): number {
    const root = (hit >> 3) / DISTANCE_STEPS
    return root * root * this.rock.reach
  }

  /** Centres the grid on a point, and traces what is missing. Returns whether anything has changed. */
  update(center: Vec3): boolean {
    this.scroll(center.map((part) => Math.round(part / this.spacing - (PROBES - 1) / 2) + 0) as Vec3)
    for (const box of this.edited.splice(0)) this.forget(new Change(this.rock, box))
    if (this.isTraced) return false
    const point: Vec3 = [0, 0, 0]
    for (let probe = 0; probe < PROBE_COUNT; probe++) {
      if (!(this.states[probe] & PLACED)) this.place(probe, point)
      if (this.states[probe] & CASTS_RAYS) this.trace(probe, point)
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

  /** A bit for each of a probe's `SKY_RAYS` that sees the sky. They are traced when they are first asked for. */
  skyRaysOf(probe: number): number {
    if (!(this.states[probe] & HAS_SKY_RAYS)) this.traceSky(probe)
    return this.skyRays[probe]
  }

  /** Notes that the rock has changed in some boxes. The next `update` traces the rays that meet them. */
  edit(boxes: readonly Box[]): void {
    this.edited = boxes.reduce(withBox, this.edited)
  }

  private forget(change: Change): void {
    const { rock, states, hits, toSun } = this
    const point: Vec3 = [0, 0, 0]
    this.isTraced = false
    for (let probe = 0; probe < PROBE_COUNT; probe++) {
      this.placeOf(probe, point)
      if (change.isWithin(point, SEARCH * this.spacing)) states[probe] &= ~PLACED
      if (!(states[probe] & IN_AIR)) continue
      change.viewFrom(point)
      if (toSun && change.isAhead(toSun[0], toSun[1], toSun[2]) && change.touches(...toSun, rock.reach))
        this.sunlit[probe] = -1
      if (!(states[probe] & CASTS_RAYS)) continue
      this.originOf(probe, point)
      change.viewFrom(point)
      for (let ray = RAYS * probe, at = 3 * RAYS * this.patternOf(probe); ray < RAYS * (probe + 1); ray++, at += 3) {
        const dx = DIRECTIONS[at]
        const dy = DIRECTIONS[at + 1]
        const dz = DIRECTIONS[at + 2]
        if (change.isAhead(dx, dy, dz) && change.touches(dx, dy, dz, this.distanceOf(hits[ray]))) hits[ray] = UNTRACED
      }
      if (states[probe] & HAS_SKY_RAYS) this.traceSky(probe, change)
    }
  }

  /** Traces all of a probe's sky rays, or those that point at a change. */
  private traceSky(probe: number, change?: Change): void {
    const { rock, skyRays, origin } = this
    const first = SKY_RAYS * this.patternOf(probe)
    this.originOf(probe, origin)
    this.states[probe] |= HAS_SKY_RAYS
    if (!change) skyRays[probe] = 0
    for (let ray = 0; ray < SKY_RAYS; ray++) {
      const dx = SKY_DIRECTIONS[3 * (first + ray)]
      const dy = SKY_DIRECTIONS[3 * (first + ray) + 1]
      const dz = SKY_DIRECTIONS[3 * (first + ray) + 2]
      if (change && !(change.isAhead(dx, dy, dz) && change.touches(dx, dy, dz, rock.reach))) continue
      if (rock.cast(origin[0], origin[1], origin[2], dx, dy, dz) === Infinity) skyRays[probe] |= 1 << ray
      else skyRays[probe] &= ~(1 << ray)
    }
  }

  private scroll(first: Vec3): void {
    const [dx, dy, dz] = first.map((part, axis) => clamp(part - this.first[axis], -PROBES, PROBES))
    if (dx === 0 && dy === 0 && dz === 0) return
    this.first = first
    this.isTraced = false
    const shift = dx + PROBES * (dy + PROBES * dz)
    for (const values of this.arrays) {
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

  /** A probe that an edit leaves where it was keeps its rays. */
  private place(probe: number, point: Vec3): void {
    const { states, offsets, spacing } = this
    this.placeOf(probe, point)
    const placement = placeProbe(this.rock, point, spacing)
    const before = states[probe]
    states[probe] = placement ? PLACED | IN_AIR | placement.links : PLACED
    if (!placement) return
    if (!(before & IN_AIR)) this.sunlit[probe] = -1
    // Light is smooth in the open, so only every fourth probe casts rays there: those of a body-centred cubic lattice.
    const odd = (axis: number): number => Math.round(point[axis] / spacing) & 1
    if (placement.isInTheOpen && (odd(0) !== odd(1) || odd(1) !== odd(2))) return
    const packedOffset = (): number =>
      offsets[3 * probe] + 256 * (offsets[3 * probe + 1] + 256 * offsets[3 * probe + 2])
    const offsetBefore = packedOffset()
    for (let axis = 0; axis < 3; axis++) {
      offsets[3 * probe + axis] = Math.round(OFFSET_STEPS * placement.offset[axis])
      this.normals[3 * probe + axis] = Math.round(127 * placement.normal[axis])
    }
    this.originOf(probe, point)
    if (this.rock.isRock(point[0], point[1], point[2])) offsets.fill(0, 3 * probe, 3 * probe + 3)
    states[probe] |= CASTS_RAYS
    if (before & CASTS_RAYS && packedOffset() === offsetBefore) states[probe] |= before & HAS_SKY_RAYS
    else this.hits.fill(UNTRACED, RAYS * probe, RAYS * (probe + 1))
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
