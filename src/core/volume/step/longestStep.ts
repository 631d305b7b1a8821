import { clamp, mix } from '../../scalar.js'
import type { TransferTable } from '../../transfer.js'
import { TRANSFER_SIZE } from '../../transfer.js'
import { PROBE_RATE } from './probeRays.js'

/** The steps that are tried, in the model's finest samples. */
const STEPS = [1.25, 1.5, 2, 2.5, 3, 3.5, 4]
/** The RMS error of a colour, over the probe rays that meet matter, that a step may cause: 39 dB. */
const TOLERANCE = 10 ** (-39 / 20)
/** With fewer rays that meet matter, their error says too little. */
const FEWEST_HITS = 32

/** How shares of a model's range are shown. */
export interface ValueMapping {
  readonly table: TransferTable
  /** A share times the scale, plus the offset, is its place in the table. */
  readonly valueScale: number
  readonly valueOffset: number
}

/**
 * The longest step, in the model's finest samples, at which its probe rays keep their colours. `spacing` is theirs.
 * Smooth data and gentle transfer functions allow a long one.
 */
export function longestStepOf(rays: readonly Float32Array[], spacing: number, mapping: ValueMapping): number {
  const hits = rays
    .map((ray) => ({ ray, exact: colorAlong(ray, spacing, mapping, 1, 1) }))
    .filter(({ exact }) => exact[3] > 0.01)
  const errorAt = (step: number): number => {
    const squares = hits.map(({ ray, exact }, i) => {
      const color = colorAlong(ray, spacing, mapping, step * PROBE_RATE, 1 - ((i * 0.618034) % 0.95))
      return color.reduce((sum, part, channel) => sum + (part - exact[channel]) ** 2, 0) / 4
    })
    return Math.sqrt(squares.reduce((sum, each) => sum + each, 0) / hits.length)
  }
  const tooLong = hits.length < FEWEST_HITS ? 0 : STEPS.findIndex((step) => errorAt(step) > TOLERANCE)
  return tooLong === 0 ? 1 : STEPS[(tooLong < 0 ? STEPS.length : tooLong) - 1]
}

/** A ray's premultiplied colour, as blend.glsl finds it. `stride` is in its samples, and `firstShare` is of the first stride. */
function colorAlong(
  ray: Float32Array,
  spacing: number,
  mapping: ValueMapping,
  stride: number,
  firstShare: number,
): number[] {
  const { table, valueScale, valueOffset } = mapping
  const entryOf = (share: number): number =>
    Math.round(clamp(share * valueScale + valueOffset, 0, 1) * (TRANSFER_SIZE - 1))
  const color = [0, 0, 0, 0]
  const end = ray.length - 1
  let back = entryOf(ray[0])
  for (let reached = 0, length = stride * firstShare; reached < end && color[3] < 0.996; ) {
    const next = Math.min(reached + length, end)
    const front = entryOf(mix(ray[Math.floor(next)], ray[Math.ceil(next)], next % 1))
    const texel = 4 * (front * TRANSFER_SIZE + back)
    if (table.texels[texel + 3] > 0) {
      const weight = (1 - color[3]) * (1 - Math.exp(-table.texels[texel + 3] * (next - reached) * spacing))
      for (let channel = 0; channel < 3; channel++) color[channel] += weight * table.texels[texel + channel]
      color[3] += weight
    }
    length = stride > 1 ? stride * (1 + color[3]) : stride
    reached = next
    back = front
  }
  return color
}
