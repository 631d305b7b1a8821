import { mix, smoothstep } from '../scalar.js'
import type { HypertextureLayer, HypertextureLook } from './model.js'
import type { ShapeRows } from './shapeFunction.js'

/** The noise's gradient is no longer than this. */
const STEEPEST_NOISE = 5.5
const STEPS_PER_FEATURE = 3
const [FINEST_STEP, COARSEST_STEP] = [1 / 500, 1 / 24]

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

export function boundsOf({ layers, softness }: HypertextureLook, rows: readonly ShapeRows[]): LookBounds {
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
  const fineStep = Math.max(Math.min(...steps, COARSEST_STEP), FINEST_STEP)
  return {
    least,
    most,
    slope: 1 + slope,
    fineStep,
    coarseStep: Math.max(Math.min(Math.max(...steps, 0), COARSEST_STEP), fineStep),
  }
}

export interface FadedLayer {
  readonly index: number
  readonly amplitude: number
}

/**
 * A noise layer whose features are smaller than a pixel only aliases, so it fades to its mean. Returns the layers that
 * remain, and in `even` the constant depth that replaces what has faded. A layer with a shape table has no constant
 * mean, nor has any layer from the first `'blend'` on, so those never fade.
 */
export function fadeLayers(
  layers: readonly HypertextureLayer[],
  rows: readonly ShapeRows[],
  pixelSize: number,
): { kept: FadedLayer[]; even: number } {
  const firstBlend = layers.findIndex(({ combine }) => combine === 'blend')
  let even = 0
  const kept = layers.flatMap(({ amplitude, frequency }, index) => {
    if (rows[index].count > 1 || (firstBlend >= 0 && index >= firstBlend)) return { index, amplitude }
    const fade = smoothstep(0.7, 1.6, frequency * pixelSize)
    even += fade * amplitude * rows[index].mean
    return fade < 1 && amplitude > 0 ? { index, amplitude: mix(amplitude, 0, fade) } : []
  })
  return { kept, even }
}
