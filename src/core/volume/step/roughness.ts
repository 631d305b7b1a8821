// How far a ray may step in a page. A page's roughness is the optical depth that its finest feature has, which is what
// a step of two samples can miss or count twice.

import { clamp, mix } from '../../scalar.js'
import { TRANSFER_SIZE, type TransferTable } from '../../transfer.js'

/** Roughness is stored as a grade, from 0. Each grade is twice as rough as the last. */
export const ROUGHNESS_GRADES = 8
export const LEAST_ROUGHNESS = 0.01
/** The roughness that a step of one sample suits. The error of a step grows as its square. */
export const STEP_TOLERANCE = 0.2
/** Where a step would be fewer samples than this, the ray visits each plane of samples instead, which misses nothing. */
export const SHORTEST_STEP = 1.05
/** A ray crosses this many planes in the width of a sample, on average over all directions. */
export const PLANES_PER_SAMPLE = 1.5

/** How shares of a model's range are shown. */
export interface ValueMapping {
  readonly table: TransferTable
  /** A share times the scale, plus the offset, is its place in the table. */
  readonly valueScale: number
  readonly valueOffset: number
}

/** A brick's roughness, from its values and its bend as shares of the range, and a sample's width in unit space. */
export type Roughness = (min: number, max: number, bend: number, width: number) => number

export function gradeOf(roughness: number): number {
  return clamp(Math.round(Math.log2(roughness / LEAST_ROUGHNESS)), 0, ROUGHNESS_GRADES - 1)
}

/** The longest step, in samples, in a page whose matter shows through this transmittance: `reachIn` of volume.glsl. */
export function reachOf(grade: number, transmittance: number): number {
  return Math.sqrt(STEP_TOLERANCE / (LEAST_ROUGHNESS * 2 ** grade * transmittance))
}

/** For blending: the bend times the mean slope, over the brick's values, of extinction and of the light given off. */
export function blendedRoughness({ table: { texels }, valueScale, valueOffset }: ValueMapping): Roughness {
  const changeBetween = (a: number, b: number): number =>
    Math.max(
      Math.abs(texels[a + 3] - texels[b + 3]),
      ...[0, 1, 2].map((channel) =>
        Math.abs(texels[a + channel] * texels[a + 3] - texels[b + channel] * texels[b + 3]),
      ),
    )
  const variationBelow = [0]
  for (let entry = 1; entry < TRANSFER_SIZE; entry++) {
    // The slab between two entries holds any peak that neither of them does.
    const own = 4 * entry * (TRANSFER_SIZE + 1)
    const [slab, last] = [own - 4, own - 4 * (TRANSFER_SIZE + 1)]
    variationBelow.push(variationBelow[entry - 1] + changeBetween(last, slab) + changeBetween(slab, own))
  }
  const variationAt = (share: number): number => {
    const entry = clamp(share * valueScale + valueOffset, 0, 1) * (TRANSFER_SIZE - 1)
    return mix(variationBelow[Math.floor(entry)], variationBelow[Math.ceil(entry)], entry % 1)
  }
  return (min, max, bend, width) =>
    max > min ? ((variationAt(max) - variationAt(min)) * bend * width) / (max - min) : 0
}

/** For a maximum or an isosurface, which a peak changes however thin it is: whether one can lie between two steps. */
export const peakRoughness: Roughness = (min, max, bend) => (bend > Math.max((max - min) / 4, 1 / 255) ? 1 : 0)
