import FFT from 'fft.js'
import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Plane } from './example.js'
import type { Lag } from './structure.js'

/** A cosine: its frequency in cycles per pixel, its phase in cycles, and its amplitude in each channel. */
export interface Wave {
  readonly x: number
  readonly y: number
  readonly phase: number
  readonly amplitudes: Vec3
}

/**
 * A spectral peak must have `PROMINENCE` times the power of every bin three bins away, and more than `LEAST_SHARE` of
 * the variance.
 */
const [PROMINENCE, LEAST_SHARE] = [4, 0.0015]

/** The periodic part of a texture: the sharp peaks in the mean spectrum of some crops (Welch, 1967), strongest first. */
export function findWaves(planes: readonly Plane[], count: number): Wave[] {
  const { width, height } = planes[0]
  const side = Math.min(2 ** Math.floor(Math.log2(Math.min(width, height) / 1.4)), 256)
  if (side < 16) return []
  const power = new Float64Array(side * side)
  for (let crop = 0; crop < 16; crop++)
    addPower(
      power,
      windowed(
        planes[0],
        Math.floor(((width - side) * (crop % 4)) / 3),
        Math.floor(((height - side) * (crop >> 2)) / 3),
        side,
      ),
      side,
    )
  const total = power.reduce((sum, part) => sum + part)
  const at = (x: number, y: number): number => power[(y & (side - 1)) * side + (x & (side - 1))] / total
  const around = (reach: number): Lag[] =>
    Array.from({ length: (2 * reach + 1) ** 2 }, (_, i) => [
      (i % (2 * reach + 1)) - reach,
      Math.floor(i / (2 * reach + 1)) - reach,
    ])
  const [lobe, ring] = [around(2), around(3).filter(([x, y]) => Math.max(Math.abs(x), Math.abs(y)) === 3)]

  const peaks: { x: number; y: number; share: number }[] = []
  for (let y = 0; y < side / 2; y++) {
    for (let x = y === 0 ? 1 : 1 - side / 2; x < side / 2; x++) {
      const binPower = at(x, y)
      if (!(binPower > LEAST_SHARE / 10) || Math.hypot(x, y) < 3 || lobe.some(([i, j]) => at(x + i, y + j) > binPower))
        continue
      const outer = ring.map(([i, j]) => at(x + i, y + j)).sort((a, b) => a - b)
      if (binPower < PROMINENCE * outer[outer.length - 1]) continue
      const sumOf = (of: (lag: Lag) => number): number =>
        lobe.reduce((sum, lag) => sum + of(lag) * Math.max(at(x + lag[0], y + lag[1]) - outer[outer.length >> 1], 0), 0)
      const mass = sumOf(() => 1)
      peaks.push({
        x: (x + sumOf(([i]) => i) / mass) / side,
        y: (y + sumOf(([, j]) => j) / mass) / side,
        share: 2 * mass,
      })
    }
  }

  // Phases are all read from one crop, so that the waves add up to the shape of the weave.
  const crops = planes.map((plane) => windowed(plane, (width - side) >> 1, (height - side) >> 1, side))
  return peaks
    .filter(({ share }) => share > LEAST_SHARE)
    .sort((a, b) => b.share - a.share)
    .slice(0, count)
    .map(({ x, y, share }) => {
      const angleAt = (i: number): number => 2 * Math.PI * (x * (i % side) + y * Math.floor(i / side))
      const along = (crop: Float64Array, shift: number): number =>
        crop.reduce((sum, value, i) => sum + value * Math.cos(angleAt(i) + shift), 0)
      const shift = Math.atan2(along(crops[0], Math.PI / 2), along(crops[0], 0))
      const parts = crops.map((crop) => along(crop, shift))
      return {
        x,
        y,
        phase: shift / (2 * Math.PI),
        amplitudes: parts.map((part) => Math.sqrt(2 * share) * clamp(part / parts[0], -1, 1)) as Vec3,
      }
    })
}

/** A square of a plane under a Hann window. */
function windowed({ width, values }: Plane, left: number, top: number, side: number): Float64Array {
  const taper = Array.from({ length: side }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / side) ** 2)
  return new Float64Array(side * side).map(
    (_, i) =>
      (values[(top + Math.floor(i / side)) * width + left + (i % side)] || 0) *
      taper[i % side] *
      taper[Math.floor(i / side)],
  )
}

function addPower(power: Float64Array, crop: Float64Array, side: number): void {
  const fft = new FFT(side)
  const [line, out] = [new Float64Array(2 * side), new Float64Array(2 * side)]
  const columns = new Float64Array(2 * side * side)
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) line[2 * x] = crop[y * side + x]
    fft.transform(out, line)
    for (let i = 0; i < 2 * side; i++) columns[2 * ((i >> 1) * side + y) + (i & 1)] = out[i]
  }
  for (let x = 0; x < side; x++) {
    fft.transform(out, columns.subarray(2 * x * side, 2 * (x + 1) * side))
    for (let y = 0; y < side; y++) power[y * side + x] += out[2 * y] ** 2 + out[2 * y + 1] ** 2
  }
}
