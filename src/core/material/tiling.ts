// What tiles a photo. tiledPhoto.ts has the method.

import { number, type ValuesOf } from '../schema.js'

/** The width of the border between two patches, as a share of the way between their centres. */
export const BORDER = 0.35
/** How far a patch reaches from its centre, in the same unit. */
const REACH = 0.58 + 0.5 * BORDER
/** In the border, a patch's weight doubles this many times for each deviation by which it stands out. */
export const SALIENCE = 0.5
/** A patch with less weight is not read. */
export const LEAST_WEIGHT = 0.001
/** The height of a row of the triangular grid. */
export const ROW_HEIGHT = 0.8660254
/** The relief from black to white at a `bump` of 1, in widths of the photo. */
export const PHOTO_RELIEF = 0.02

export const tilingFields = {
  /** For `'tiled'`: the width of a patch, as a share of the photo's shorter side. Raise it to keep larger shapes whole. */
  patchSize: number(0.33, { min: 0.02, max: 0.6 }),
  /** For `'tiled'`: the most that a patch is turned either way, in radians. 0 keeps the direction of a grain. */
  patchRotation: number(0, { min: 0, max: 4 }),
}

/** What tiling needs to know of a photo. */
export interface PhotoSummary {
  /** RGBA in 0–1. */
  readonly mean: readonly [number, number, number, number]
  /** The standard deviation of its brightness. */
  readonly deviation: number
  /** The power of the patches' weights. It narrows the borders of a photo of two tones, whose blend would be a third. */
  readonly sharpness: number
  /** Whether its edges join, so that patches may cross them. */
  readonly isSeamless: boolean
}

/** Lengths are in widths of the photo. */
export interface Tiling extends Omit<PhotoSummary, 'isSeamless'> {
  readonly height: number
  readonly texelsPerWidth: number
  /** From one patch to the next, or 0 where nothing is tiled. */
  readonly spacing: number
  /** How far the centres of patches keep from the photo's edges. */
  readonly margin: number
  readonly rotation: number
}

/** Without a summary, it tiles nothing. */
export function tilingOf(
  { patchSize, patchRotation: rotation }: ValuesOf<typeof tilingFields>,
  aspect: number,
  texelsPerWidth: number,
  summary?: PhotoSummary,
): Tiling {
  const { mean = [0, 0, 0, 0], deviation = 1, sharpness = 1, isSeamless } = summary ?? {}
  const spacing = summary ? patchSize * Math.min(1, 1 / aspect) : 0
  return {
    mean,
    deviation,
    sharpness,
    height: 1 / aspect,
    texelsPerWidth,
    spacing,
    margin: isSeamless ? 0 : REACH * spacing,
    rotation,
  }
}
