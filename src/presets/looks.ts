import { type HypertextureLook, lookFields } from '../core/hypertexture/model.js'
import { type Color, record } from '../core/schema.js'
import type { TransferStop } from '../core/transfer.js'

/** Every field of the look is filled in, so that setting one preset leaves nothing of the one before. */
export function look(values: object): HypertextureLook {
  return record(lookFields).parse(values, 'preset')
}

/** A layer whose curve is given as noise, carve, noise, carve and so on. */
export function layer(amplitude: number, frequency: number, r: number, curve: number[], combine = 'sum'): object {
  return {
    amplitude,
    frequency,
    r,
    combine,
    shape: curve.flatMap((noise, i) => (i % 2 ? [] : [[noise, curve[i + 1]]])),
  }
}

export function solid(color: Color): TransferStop[] {
  return [
    { value: 0, color, extinction: 0 },
    { value: 0.02, color, extinction: 4000 },
  ]
}

/** A curve that carves most at the noise's middle, which leaves round lumps with creases between them. */
export const BILLOWS = [0.15, 0, 0.5, 1, 0.85, 0]
