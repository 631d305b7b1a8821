import type { HypertextureLayer, HypertextureLook } from './model.js'
import type { ShapeRows } from './shapeFunction.js'

/** The noise's gradient is no longer than this. */
const STEEPEST_NOISE = 5.5
const STEPS_PER_FEATURE = 3
const FINEST_STEP = 1 / 500
export const COARSEST_STEP = 1 / 24
export const STEPS_PER_PIXEL = 3

/** Conservative bounds on a look, from which the ray marcher chooses its steps and skip distances. */
export interface LookBounds {
  /** The least and the greatest depth that the noise layers carve, together. */
  readonly least: number
  readonly most: number
  /** The Lipschitz bound of the carved depth: its greatest change per unit moved. */
  readonly slope: number
  /** The ray step lengths that resolve the finest and the coarsest noise layer. */
  readonly fineStep: number
  readonly coarseStep: number
}

/** `unit` is the length, in longest sides, for which the look was made. */
export function boundsOf({ layers, softness }: HypertextureLook, rows: readonly ShapeRows[], unit = 1): LookBounds {
  let [least, most, slope] = [0, 0, 0]
  for (let i = layers.length - 1; i >= 0; i--) {
    const { amplitude, frequency, combine } = layers[i]
    const shape = rows[i]
    const steepness = (shape.steepest[0] * frequency * STEEPEST_NOISE) / 2 + shape.steepest[1] / softness
    const isBlend = combine === 'blend'
    slope += steepness * (amplitude + (isBlend ? most : 0))
    least = isBlend ? shape.least * (amplitude + least) : least + shape.least * amplitude
    most = isBlend ? shape.most * (amplitude + most) : most + shape.most * amplitude
  }
  const steps = layers
    .filter(({ amplitude }) => amplitude > 0)
    .map(({ frequency }) => 1 / (STEPS_PER_FEATURE * frequency))
  const fineStep = Math.max(Math.min(...steps, COARSEST_STEP), FINEST_STEP * Math.min(unit, 1))
  return {
    least,
    most,
    slope: 1 + slope,
    fineStep,
    coarseStep: Math.max(Math.min(Math.max(...steps, 0), COARSEST_STEP), fineStep),
  }
}

/** A layer fades to its mean between these sizes of a pixel, in its features. Any finer, it would only shimmer. */
export const [FADE_START, FADE_END] = [0.7, 1.6]

/** The indices of the layers that can fade, from fine to coarse. Tables and what is behind a blend have no mean to fade to. */
export function fadingLayersOf(layers: readonly HypertextureLayer[], rows: readonly ShapeRows[]): number[] {
  const firstBlend = layers.findIndex(({ combine }) => combine === 'blend')
  return [...layers.keys()]
    .filter((index) => rows[index].count === 1 && (firstBlend < 0 || index < firstBlend))
    .sort((a, b) => layers[b].frequency - layers[a].frequency)
}
