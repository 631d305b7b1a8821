import { mix, smoothstep } from './scalar.js'
import type { Vec3 } from './schema.js'

// Simplex noise (Ken Perlin, 2001) with gradients from an integer hash, so it has no period and every device agrees.
// noise.glsl and wasm/assembly/noise.ts are the same function.

const SKEW = 1 / 3
const UNSKEW = 1 / 6
/** Takes a signed 32-bit hash to ±1. */
const TO_UNIT = 2 ** -31
export const PRIME_X = 0x1dde90c9
export const PRIME_Y = 0x43c42e4d
export const PRIME_Z = 0x668b6e2f
export const PRIME_SEED = 0x2c1b3c6d
export const PRIME_TIME = 0x5851f42d
export const HASH_MULTIPLIER = 0x7feb352d
/** Scales the largest sum that any choice of gradients can reach to just under 1. */
export const NORMALISER = 62

/** Smooth noise in [-1, 1] with about one feature per unit. Its gradient is written to `gradient`, if given. */
export function noise(x: number, y: number, z: number, seed = 0, gradient?: Vec3): number {
  return noise4(x, y, z, 0, seed, gradient)
}

/**
 * Noise over space and time, which at time 0 is `noise`. Each corner passes from one random gradient to the next about
 * once per unit of time, and at a pace of its own, so that the whole does not pulse.
 */
export function noise4(x: number, y: number, z: number, time: number, seed = 0, gradient?: Vec3): number {
  const skew = (x + y + z) * SKEW
  const i = Math.floor(x + skew)
  const j = Math.floor(y + skew)
  const k = Math.floor(z + skew)
  const unskew = (i + j + k) * UNSKEW
  const x0 = x - i + unskew
  const y0 = y - j + unskew
  const z0 = z - k + unskew
  // The simplex's corners are reached by stepping along the axes, largest offset first.
  const rankX = +(x0 >= y0) + +(x0 >= z0)
  const rankY = +(y0 > x0) + +(y0 >= z0)
  const rankZ = 3 - rankX - rankY

  let sum = 0
  gradient?.fill(0)
  for (let corner = 0; corner < 4; corner++) {
    // 1 where the rank and the corner add up to more than 2, with no branch.
    const di = (rankX + corner + 1) >> 2
    const dj = (rankY + corner + 1) >> 2
    const dk = (rankZ + corner + 1) >> 2
    const dx = x0 - di + corner * UNSKEW
    const dy = y0 - dj + corner * UNSKEW
    const dz = z0 - dk + corner * UNSKEW
    const falloff = 0.5 - dx * dx - dy * dy - dz * dz
    if (falloff <= 0) continue
    const key = cellKey(i + di, j + dj, k + dk, seed)
    let hash = scramble(key)
    let next = 0
    let share = 0
    if (time !== 0) {
      const phase = time * (0.75 + (hash & 255) / 512)
      const beat = Math.floor(phase)
      hash = scramble(key + Math.imul(beat, PRIME_TIME))
      next = scramble(key + Math.imul(beat + 1, PRIME_TIME))
      share = smoothstep(0, 1, phase - beat)
    }
    const gx = mix(hash, next, share) * TO_UNIT
    const gy = mix(hash << 8, next << 8, share) * TO_UNIT
    const gz = mix(hash << 16, next << 16, share) * TO_UNIT
    const ramp = gx * dx + gy * dy + gz * dz
    const cube = NORMALISER * falloff * falloff * falloff
    sum += cube * falloff * ramp
    if (gradient) {
      gradient[0] += cube * (falloff * gx - 8 * ramp * dx)
      gradient[1] += cube * (falloff * gy - 8 * ramp * dy)
      gradient[2] += cube * (falloff * gz - 8 * ramp * dz)
    }
  }
  return sum
}

export function cellKey(i: number, j: number, k: number, seed: number): number {
  return (Math.imul(i, PRIME_X) + Math.imul(j, PRIME_Y) + Math.imul(k, PRIME_Z) + Math.imul(seed, PRIME_SEED)) | 0
}

/** A signed 32-bit hash. */
export function scramble(key: number): number {
  const mixed = Math.imul(key ^ (key >>> 15), HASH_MULTIPLIER)
  return mixed ^ (mixed >>> 16)
}

/** The weight of each octave, every one `factor` times the last, summing to 1. */
export function octaveWeights(octaves: number, factor: number): number[] {
  const weights = Array.from({ length: octaves }, (_, octave) => factor ** octave)
  const total = weights.reduce((sum, weight) => sum + weight)
  return weights.map((weight) => weight / total)
}

/** The bits of a seed that count. */
export const SEED_MASK = 0xfffff

/** The seed of one of up to 16 noises. It reaches shaders as a float, which is exact up to 2^24. */
export function octaveSeed(seed: number, octave: number): number {
  return (seed & SEED_MASK) * 16 + octave
}
