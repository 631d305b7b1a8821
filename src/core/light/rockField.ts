// A terrain's density, sampled on demand into blocks of bytes, through which rays are marched.

import { clamp, mix } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Box, DensityField } from '../terrain/density/field.js'
import { grown, overlaps } from '../terrain/density/field.js'
import { sampleLattice } from '../terrain/lattice.js'

/** A block has 16³ cells, and repeats its neighbours' first samples so that any cell is read from one block. */
const CELLS = 16
const ROW = CELLS + 1
const SLICE = ROW * ROW
/** Densities are clamped to ±`BAND` sample spacings, and stored as ±`FULL`. Rock is 0 and above. */
const [BAND, FULL] = [2, 127]
const NEAR_MISS = -FULL / 4
const AIR = new Int8Array(ROW * SLICE).fill(-FULL)
const ROCK = new Int8Array(ROW * SLICE).fill(FULL)
/** Blocks are held in a direct-mapped cache that wraps round after 32 blocks on each axis. */
const SLOTS = 32 ** 3
/** The most blocks with samples that `trim` leaves, about 4 MiB. The coarse rays over hills need some 750. */
const KEPT_BLOCKS = 850
/** How many samples a ray goes before it passes to the coarser field, and before it leaves the coarsest for the sky. */
const [NEAR_STEPS, FAR_STEPS] = [64, 128]

export class RockField {
  /** The distance between samples. */
  readonly step: number
  /** How far a ray goes in this field. */
  readonly ownReach: number
  /** How far a ray goes in all. */
  readonly reach: number
  private readonly blocks = new Array<Int8Array | undefined>(SLOTS).fill(undefined)
  /** The x, y and z of the block in each slot. */
  private readonly places = new Int32Array(3 * SLOTS)
  private sampledBlocks = 0

  /** `stride` is the voxels between samples. After `steps` of those, a ray carries on in `coarser`. */
  constructor(
    private field: DensityField,
    private readonly voxelSize: number,
    private readonly stride: number,
    private readonly coarser?: RockField,
    steps = coarser ? NEAR_STEPS : FAR_STEPS,
  ) {
    this.step = stride * voxelSize
    this.ownReach = this.step * steps
    this.reach = this.ownReach + (coarser?.reach ?? 0)
  }

  get bytes(): number {
    return this.sampledBlocks * AIR.length + this.places.byteLength + 8 * SLOTS
  }

  /** The field in which a ray is after going this far. */
  levelAt(distance: number): RockField {
    return distance > this.ownReach && this.coarser ? this.coarser.levelAt(distance - this.ownReach) : this
  }

  /** The box in which this field changes if the density changes in `box`. */
  changedBy(box: Box): Box {
    return grown(box, 2 * this.step)
  }

  edit(field: DensityField, boxes: readonly Box[]): void {
    this.field = field
    const changed = boxes.map((box) => grown(box, this.step))
    const side = CELLS * this.step
    for (let slot = 0; slot < SLOTS; slot++) {
      if (!this.blocks[slot]) continue
      const box = this.placeOf(slot).map((place) => [place * side, (place + 1) * side] as const)
      if (changed.some((each) => overlaps(each, box))) this.store(slot, undefined)
    }
  }

  /** Drops the blocks farthest from `center`, if there are too many. */
  trim(center: Vec3): void {
    if (this.sampledBlocks <= KEPT_BLOCKS) return
    const sampled: [slot: number, distance: number][] = []
    for (let slot = 0; slot < SLOTS; slot++) {
      if (!hasSamples(this.blocks[slot])) continue
      const offset = this.placeOf(slot).map((place, axis) => (place + 0.5) * CELLS * this.step - center[axis])
      sampled.push([slot, Math.hypot(...offset)])
    }
    // A tenth more than needed is dropped, so that the next few calls find nothing to do.
    for (const [slot] of sampled.sort((a, b) => a[1] - b[1]).slice(0.9 * KEPT_BLOCKS)) this.store(slot, undefined)
  }

  isRock(x: number, y: number, z: number): boolean {
    return this.valueAt(x / this.step, y / this.step, z / this.step) >= 0
  }

  /** Writes the unit normal out of the rock to `out`, or 0 where the density is level. */
  normalAt(x: number, y: number, z: number, out: Vec3): void {
    const u = x / this.step
    const v = y / this.step
    const w = z / this.step
    const nx = this.valueAt(u - 0.5, v, w) - this.valueAt(u + 0.5, v, w)
    const ny = this.valueAt(u, v - 0.5, w) - this.valueAt(u, v + 0.5, w)
    const nz = this.valueAt(u, v, w - 0.5) - this.valueAt(u, v, w + 0.5)
    const size = Math.sqrt(nx * nx + ny * ny + nz * nz) || 1
    out[0] = nx / size
    out[1] = ny / size
    out[2] = nz / size
  }

  /** The distance to the first rock along a unit direction, or Infinity if there is none within `limit` or `reach`. */
  cast(x: number, y: number, z: number, dx: number, dy: number, dz: number, limit = this.reach): number {
    const { step, ownReach, coarser } = this
    const near = step * this.march(x / step, y / step, z / step, dx, dy, dz, Math.min(limit, ownReach) / step)
    if (near < Infinity || limit <= ownReach || !coarser) return near
    const u = x + dx * ownReach
    const v = y + dy * ownReach
    const w = z + dz * ownReach
    // A thin wall is thicker in the coarser field, so the ray may be in it already.
    return coarser.isRock(u, v, w) ? ownReach : ownReach + coarser.cast(u, v, w, dx, dy, dz, limit - ownReach)
  }

  /**
   * As `cast`, in samples. The ray is tested at whole distances only, also after it has skipped a block of air, so an
   * edit changes no ray that passes it by.
   */
  private march(x: number, y: number, z: number, dx: number, dy: number, dz: number, end: number): number {
    let block: Int8Array = AIR
    let bx = 0x7fffffff
    let by = 0
    let bz = 0
    let last = -FULL
    for (let steps = 1; steps < end + 1; steps++) {
      const t = Math.min(steps, end)
      const u = x + dx * t
      const v = y + dy * t
      const w = z + dz * t
      const i = Math.floor(u) | 0
      const j = Math.floor(v) | 0
      const k = Math.floor(w) | 0
      if (i >> 4 !== bx || j >> 4 !== by || k >> 4 !== bz) {
        bx = i >> 4
        by = j >> 4
        bz = k >> 4
        block = this.blockAt(bx, by, bz)
        if (block === AIR) {
          const exit = Math.min(toExit(u - bx * CELLS, dx), toExit(v - by * CELLS, dy), toExit(w - bz * CELLS, dz))
          if (t + exit > end) break
          if (exit > 1) steps += Math.ceil(exit) - 1
          last = -FULL
          continue
        }
      }
      const value = interpolate(block, i, j, k, u - i, v - j, w - k)
      if (value >= 0) return this.crossing(x, y, z, dx, dy, dz, steps - 1, t)
      // Between two near misses there may be a thin place, as where two walls meet.
      if (value > NEAR_MISS && last > NEAR_MISS) {
        const middle = (steps - 1 + t) / 2
        if (this.valueAt(x + dx * middle, y + dy * middle, z + dz * middle) >= 0)
          return this.crossing(x, y, z, dx, dy, dz, steps - 1, middle)
      }
      last = value
    }
    return Infinity
  }

  /** Where a ray enters the rock between two distances, by two rounds of regula falsi. */
  private crossing(
    x: number,
    y: number,
    z: number,
    dx: number,
    dy: number,
    dz: number,
    air: number,
    rock: number,
  ): number {
    const before = this.valueAt(x + dx * air, y + dy * air, z + dz * air)
    if (before >= 0) return air
    const after = this.valueAt(x + dx * rock, y + dy * rock, z + dz * rock)
    const guess = mix(air, rock, before / (before - after))
    const there = this.valueAt(x + dx * guess, y + dy * guess, z + dz * guess)
    return there < 0 ? mix(guess, rock, there / (there - after)) : mix(air, guess, before / (before - there))
  }

  private valueAt(u: number, v: number, w: number): number {
    const i = Math.floor(u) | 0
    const j = Math.floor(v) | 0
    const k = Math.floor(w) | 0
    return interpolate(this.blockAt(i >> 4, j >> 4, k >> 4), i, j, k, u - i, v - j, w - k)
  }

  private blockAt(x: number, y: number, z: number): Int8Array {
    const slot = (x & 31) | ((y & 31) << 5) | ((z & 31) << 10)
    const { places } = this
    const known = this.blocks[slot]
    if (known !== undefined && places[3 * slot] === x && places[3 * slot + 1] === y && places[3 * slot + 2] === z)
      return known
    return this.load(slot, [x, y, z])
  }

  private load(slot: number, place: Vec3): Int8Array {
    const block = sampleBlock(this.field, this.voxelSize, this.stride, place)
    this.places.set(place, 3 * slot)
    this.store(slot, block)
    return block
  }

  private store(slot: number, block: Int8Array | undefined): void {
    this.sampledBlocks += Number(hasSamples(block)) - Number(hasSamples(this.blocks[slot]))
    this.blocks[slot] = block
  }

  private placeOf(slot: number): Vec3 {
    return [this.places[3 * slot], this.places[3 * slot + 1], this.places[3 * slot + 2]]
  }
}

function hasSamples(block: Int8Array | undefined): boolean {
  return block !== undefined && block !== AIR && block !== ROCK
}

/** How far a ray goes before it leaves a block along one axis. */
function toExit(within: number, heading: number): number {
  return heading > 0 ? (CELLS - within) / heading : heading < 0 ? -within / heading : Infinity
}

function interpolate(block: Int8Array, i: number, j: number, k: number, u: number, v: number, w: number): number {
  const near = (i & 15) + (j & 15) * ROW + (k & 15) * SLICE
  const far = near + SLICE
  const a = block[near] + (block[near + 1] - block[near]) * u
  const b = block[near + ROW] + (block[near + ROW + 1] - block[near + ROW]) * u
  const c = block[far] + (block[far + 1] - block[far]) * u
  const d = block[far + ROW] + (block[far + ROW + 1] - block[far + ROW]) * u
  const front = a + (b - a) * v
  return front + (c + (d - c) * v - front) * w
}

function sampleBlock(field: DensityField, voxelSize: number, stride: number, place: Vec3): Int8Array {
  const step = stride * voxelSize
  const [min, max] = field.range(place.map((part) => [part * CELLS * step, (part + 1) * CELLS * step]))
  if (max <= -BAND * step) return AIR
  if (min >= BAND * step) return ROCK
  const apron = Number(stride > 1)
  const side = ROW + 2 * apron
  const first = place.map((part) => (part * CELLS - apron) * stride) as Vec3
  const samples = sampleLattice(field, { first, dims: [side, side, side], stride, voxelSize })
  const block = new Int8Array(ROW * SLICE)
  const scale = FULL / (BAND * step)
  let sum = 0
  for (let z = 0, to = 0; z < ROW; z++) {
    for (let y = 0; y < ROW; y++) {
      for (let x = 0, from = ((z + apron) * side + y + apron) * side + apron; x < ROW; x++, from++, to++) {
        const isSheet = apron > 0 && isThinSheet(samples, from, side, step)
        block[to] = isSheet ? FULL : clamp(Math.floor(samples[from] * scale), -FULL, FULL)
        sum += block[to]
      }
    }
  }
  return sum === FULL * block.length ? ROCK : sum === -FULL * block.length ? AIR : block
}

/**
 * Whether a sample is the nearest to a wall that is thinner than the samples are apart, which interpolation would open.
 * There the density has a ridge near 0. A wall's normal has a part of at least 1/√3 on some axis, and along that axis the
 * second difference of a distance is at least as many steps.
 */
function isThinSheet(samples: Float32Array, at: number, side: number, step: number): boolean {
  const value = samples[at]
  if (Math.abs(value) > 0.5 * step) return false
  for (let stride = 1; stride <= side * side; stride *= side) {
    const before = samples[at - stride]
    const after = samples[at + stride]
    if (value >= before && value >= after && 2 * value - before - after > 0.55 * step) return true
  }
  return false
}
