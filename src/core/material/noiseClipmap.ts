// A material's coarse octaves in nested windows near the eye or round a model: a clipmap (Tanner, Migdal and Jones, 1998)
// in three dimensions. This file chooses the levels and moves their windows, and materials/procedural/noiseCache.ts
// fills them.

import { octaveWeights } from '../noise.js'
import type { Vec3 } from '../schema.js'
import { length } from '../vector.js'
import type { ProceduralMaterialValues } from './fields.js'
import { reliefScaleOf } from './relief.js'
import { frequenciesOf } from './solidTexture.js'
import { NOISE_DEVIATION } from './spectrum.js'

export const CLIPMAP_LEVELS = 4
/** A window's side in texels. */
export const CLIPMAP_SIDE = 100
/** A window moves by slabs this many texels thick. It divides the side, so no slab wraps round. */
const SLAB = 4
/** A window moves once the eye is this many texels off its centre. Being over half a slab, it does not flutter. */
const SLACK = 3
/** How many texels from the eye a window that has caught up is read. Interpolation needs one more. */
export const REACH = CLIPMAP_SIDE / 2 - SLACK - 1

/**
 * Trilinear interpolation of simplex noise at n texels per feature, measured for n from 4 to 12. It weakens the noise,
 * which a gain of 1 + GAIN / n² undoes, and leaves an error of ERROR / n² of the noise's deviation.
 */
export const [VALUE_GAIN, GRADIENT_GAIN] = [4.8, 6.4]
const [VALUE_ERROR, GRADIENT_ERROR] = [3.7, 4.6]
const [FEWEST_TEXELS, MOST_TEXELS] = [4, 32]
/** Bytes span this many standard deviations each way. */
const RANGE = 4.2
/** The error of an interpolated byte and of a half float, as a share of the deviation that it encodes. */
const [BYTE_ERROR, HALF_ERROR] = [0.005, 0.0003]
/** The most error that a level may add, as a share of white, in the worst channel under the worst light. */
const TOLERANCE = 0.015
/** How much the shade of a matt surface changes with its slope. Highlights raise it by 1 / roughness. */
const SHADE_PER_SLOPE = 0.2

export interface ClipmapLevel {
  /** It holds the sum of this many octaves, from the first. */
  readonly octaves: number
  /** Its texels per feature of the first octave. */
  readonly density: number
  /** The largest value and gradient that its bytes hold. The gradient is per feature of the first octave. */
  readonly valueRange: number
  readonly gradientRange: number
}

export interface ClipmapPlan {
  /** From coarse to fine, each with one more octave than the last. */
  readonly levels: readonly ClipmapLevel[]
  /** Half floats, or else bytes. */
  readonly isHalf: boolean
  /** The value alone, or with its gradient. */
  readonly channels: 1 | 4
}

/**
 * The cheapest cache that holds the most octaves within the tolerance. Its levels must reach `reach` features of the
 * first octave from their centres; with `isFitted` they reach no farther, and otherwise as far as they can. There is
 * none for a noise that changes or has creases, or for a pattern whose slope by the noise has no bound.
 */
export function planClipmap(
  values: ProceduralMaterialValues,
  reach: number,
  isFitted = false,
): ClipmapPlan | undefined {
  const { pattern, noise, gamma, speed, frequencyFactor, bump } = values
  const linearGamma = pattern === 'cylinder' || pattern === 'sphere' ? 0.5 : 1
  if (gamma !== linearGamma || noise !== 'simplex' || speed !== 0 || frequencyFactor <= 1) return undefined
  const [bytes, halves] = [BYTE_ERROR, HALF_ERROR].map((error) => levelsOf(values, REACH / reach, isFitted, error))
  // One octave alone is not worth the memory.
  if (halves.length < 2) return undefined
  if (bump === 0) return { levels: halves.slice(-CLIPMAP_LEVELS), isHalf: true, channels: 1 }
  const isHalf = halves.length > bytes.length
  return { levels: isHalf ? halves.slice(-CLIPMAP_LEVELS / 2) : bytes.slice(-CLIPMAP_LEVELS), isHalf, channels: 4 }
}

function levelsOf(
  values: ProceduralMaterialValues,
  mostDensity: number,
  isFitted: boolean,
  roundingError: number,
): ClipmapLevel[] {
  const { octaves, frequencyFactor, amplitudeFactor } = values
  const frequencies = frequenciesOf(values)
  const shadePerValue = 0.5 * values.noiseAmplitude * values.repeat * colormapSlopeOf(values)
  const slopePerGradient = values.bump * reliefScaleOf(values) * length(frequencies)
  const shadePerGradient = (SHADE_PER_SLOPE * slopePerGradient) / Math.max(values.roughness, 0.05)
  const levels: ClipmapLevel[] = []
  // The last octave is always evaluated.
  for (let count = 1; count < octaves; count++) {
    const weights = octaveWeights(octaves, amplitudeFactor).slice(0, count)
    /** The deviation of the octaves' sum, each scaled by its frequency to a power. */
    const moment = (power: number): number =>
      Math.hypot(...weights.map((weight, octave) => weight * frequencyFactor ** (power * octave)))
    // One octave's gradient has a deviation of 1 along each axis.
    const errorAt = (density: number): number =>
      Math.hypot(
        shadePerValue *
          NOISE_DEVIATION *
          Math.hypot((VALUE_ERROR * moment(2)) / density ** 2, roundingError * moment(0)),
        shadePerGradient * Math.hypot((GRADIENT_ERROR * moment(3)) / density ** 2, roundingError * moment(1)),
      )
    const finest = frequencyFactor ** (count - 1)
    let texels = isFitted ? mostDensity / finest : FEWEST_TEXELS
    while (!isFitted && texels < MOST_TEXELS && errorAt(texels * finest) > TOLERANCE) texels += 0.25
    const density = isFitted ? mostDensity : texels * finest
    if (!(texels >= FEWEST_TEXELS && density <= mostDensity && errorAt(density) <= TOLERANCE)) break
    levels.push({
      octaves: count,
      density,
      valueRange: RANGE * NOISE_DEVIATION * moment(0) * (1 + VALUE_GAIN / texels ** 2),
      gradientRange: RANGE * moment(1) * (1 + GRADIENT_GAIN / texels ** 2),
    })
  }
  return levels
}

/** The root mean square slope of a colormap, in whichever channel is the steepest between each two stops. */
function colormapSlopeOf({ colormap, roughness, metallic, emission }: ProceduralMaterialValues): number {
  const stops = colormap.toSorted((a, b) => a.position - b.position)
  const rows = stops.map((stop) => [
    ...stop.color.map((part) => part * (1 + (stop.emission ?? emission))),
    ...[stop.alpha ?? 1, stop.roughness ?? roughness, stop.metallic ?? metallic],
  ])
  const squares = stops.map((stop, i) => {
    const next = (i + 1) % stops.length
    // From the last stop to the first, the colormap jumps.
    const width = Math.max(stops[next].position - stop.position, 1e-3)
    return Math.max(...rows[i].map((part, channel) => (rows[next][channel] - part) ** 2)) / width
  })
  return Math.sqrt(squares.reduce((sum, square) => sum + square))
}

/** Texels from `from` up to `to` along one axis, and the whole window along the other two. */
export interface Slab {
  readonly axis: number
  readonly from: number
  readonly to: number
}

/** Which texels of one level are filled. Texel i is stored at i modulo the side, so a move leaves the rest in place. */
export class ClipmapWindow {
  /** The window's first texel. */
  readonly start: Vec3 = [0, 0, 0]
  /** The box that is filled, which lies within the window. */
  private min: Vec3 = [0, 0, 0]
  private max: Vec3 = [0, 0, 0]
  private eye: Vec3 = [0, 0, 0]

  /** How many texels from the eye it can be read, along every axis. It is negative while the eye is outside. */
  get reach(): number {
    return Math.min(REACH, ...this.eye.flatMap((part, axis) => [part - this.min[axis], this.max[axis] - 1 - part]))
  }

  /** `eye` is in texels. */
  follow(eye: Vec3): void {
    const { start } = this
    this.eye = eye
    eye.forEach((part, axis) => {
      const centred = part - CLIPMAP_SIDE / 2
      if (Math.abs(centred - start[axis]) > SLACK) start[axis] = SLAB * Math.round(centred / SLAB)
      this.min[axis] = Math.max(this.min[axis], start[axis])
      this.max[axis] = Math.min(this.max[axis], start[axis] + CLIPMAP_SIDE)
    })
    if (this.min.every((part, axis) => part < this.max[axis])) return
    // With nothing to keep, it grows from a level plane through the eye.
    const middle = start[1] + SLAB * Math.floor(CLIPMAP_SIDE / SLAB / 2)
    this.min = [start[0], middle, start[2]]
    this.max = [start[0] + CLIPMAP_SIDE, middle, start[2] + CLIPMAP_SIDE]
  }

  /** The missing slab that is nearest the eye, which counts as filled from now on. */
  takeSlab(): Slab | undefined {
    const { start, min, max, eye } = this
    let nearest: Slab | undefined
    let least = Number.POSITIVE_INFINITY
    for (let axis = 0; axis < 3; axis++) {
      for (const from of [min[axis] - SLAB, max[axis]]) {
        const distance = Math.abs(from + SLAB / 2 - eye[axis])
        if (from < start[axis] || from >= start[axis] + CLIPMAP_SIDE || distance >= least) continue
        least = distance
        nearest = { axis, from, to: from + SLAB }
      }
    }
    if (!nearest) return undefined
    min[nearest.axis] = Math.min(min[nearest.axis], nearest.from)
    max[nearest.axis] = Math.max(max[nearest.axis], nearest.to)
    return nearest
  }
}
