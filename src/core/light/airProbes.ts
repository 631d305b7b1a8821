// The probes of a cascade that are in the air, numbered from 0, and which of them see each other.

import { PROBES } from './layout.js'
import type { Probes } from './probes.js'
import { CASTS_RAYS, IN_AIR, NEIGHBOURS, PROBE_COUNT } from './probes.js'
import { FACES } from './rayPattern.js'

export class AirProbes {
  readonly count: number
  /** Those that cast rays come first. */
  readonly casters: number
  /** Each one's index in the grid. */
  readonly probes: Int32Array
  readonly patterns: Uint8Array
  /** The lowest number among the probes that air connects each to. */
  readonly components: Int32Array
  /** A bit for each face at which air joins it to another. */
  private readonly links: Uint8Array
  /** For each probe of the grid that is in the air, its number here. */
  private readonly numbers = new Int32Array(PROBE_COUNT)

  constructor(private readonly grid: Probes) {
    const { states } = grid
    let count = 0
    for (let probe = 0; probe < PROBE_COUNT; probe++) if (states[probe] & CASTS_RAYS) this.numbers[probe] = count++
    this.casters = count
    for (let probe = 0; probe < PROBE_COUNT; probe++)
      if ((states[probe] & (IN_AIR | CASTS_RAYS)) === IN_AIR) this.numbers[probe] = count++
    this.count = count
    this.probes = new Int32Array(count)
    this.patterns = new Uint8Array(count)
    this.links = new Uint8Array(count)
    for (let probe = 0; probe < PROBE_COUNT; probe++) {
      if (!(states[probe] & IN_AIR)) continue
      const air = this.numbers[probe]
      this.probes[air] = probe
      this.patterns[air] = grid.patternOf(probe)
      for (let face = 0; face < FACES; face += 2) {
        const next = probe + NEIGHBOURS[face]
        if (((probe / NEIGHBOURS[face]) | 0) % PROBES === PROBES - 1 || !(states[next] & IN_AIR)) continue
        if (!(states[probe] & (1 << face)) || !(states[next] & (2 << face))) continue
        this.links[air] |= 1 << face
        this.links[this.numbers[next]] |= 2 << face
      }
    }
    this.components = this.labelComponents()
  }

  get bytes(): number {
    return [this.numbers, this.probes, this.patterns, this.components, this.links].reduce(
      (sum, values) => sum + values.byteLength,
      0,
    )
  }

  /** The probe that air joins to this one at a face, or −1. */
  neighbour(air: number, face: number): number {
    return this.links[air] & (1 << face) ? this.numbers[this.probes[air] + NEIGHBOURS[face]] : -1
  }

  /** Whether a probe is beside the rock. If so, this writes the rock's normal and how near it is, from 0 to 1. */
  surfaceOf(air: number, out: Float64Array): boolean {
    const { normals } = this.grid
    const at = 3 * this.probes[air]
    const squared = normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2
    if (squared === 0) return false
    const size = Math.sqrt(squared)
    for (let axis = 0; axis < 3; axis++) out[axis] = normals[at + axis] / size
    out[3] = Math.min(size / 127, 1)
    return true
  }

  private labelComponents(): Int32Array {
    const labels = new Int32Array(this.count).fill(-1)
    const stack = new Int32Array(this.count)
    for (let seed = 0; seed < this.count; seed++) {
      if (labels[seed] >= 0) continue
      labels[seed] = stack[0] = seed
      for (let size = 1; size > 0; ) {
        const air = stack[--size]
        for (let face = 0; face < FACES; face++) {
          const next = this.neighbour(air, face)
          if (next < 0 || labels[next] >= 0) continue
          labels[next] = seed
          stack[size++] = next
        }
      }
    }
    return labels
  }
}
