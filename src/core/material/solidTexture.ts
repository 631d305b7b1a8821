// Solid textures after Ken Perlin (1985), with the parameters of the GLP library (1998): C(f(α B + β I(x))^γ), where B
// is turbulence, I the profile, f the pattern and C the colormap. solidPattern.glsl is the same model.

import { checked, choice, mismatch, number, perAxis, type ValuesOf, type Vec3 } from '../schema.js'
import { scaled } from '../vector.js'
import { colormapField } from './colormap.js'

/** In the order that the shaders number them. */
export const SOLID_PATTERNS = ['noise', 'gradient', 'cylinder', 'sphere'] as const
export const PROFILES = ['linear', 'ramp', 'triangle', 'sine'] as const
export const NOISES = ['simplex', 'cellular', 'crystal'] as const

/** The first octave's features per unit of texture space at a frequency of 1. */
export const FEATURES_PER_UNIT = 8

export const solidFields = {
  /** What each coordinate goes through first (I): nothing, or a ramp, triangle or sine that repeats every unit. */
  profile: choice(PROFILES, 'linear'),
  /** How far the profile runs through the colormap (β). */
  patternAmplitude: number(1, { min: 0, max: 1000 }),
  /** How far the noise shifts the position in the colormap (α). Raising it twists the veins. */
  noiseAmplitude: number(3, { min: 0, max: 1000 }),
  /** Smooth clouds, the distance to scattered points, or one value for each point's cell. */
  noise: choice(NOISES, 'simplex'),
  /** The noise's fineness along each axis. At 1 it has eight features per unit. Unequal ones stretch the grain. */
  frequency: perAxis([0.1, 0.1, 0.1], { min: 0, max: 1e4 }),
  /** Octaves of noise. Each adds finer detail and costs one more evaluation per pixel. */
  octaves: number(4, { whole: true, min: 1, max: 10 }),
  /** Each octave's frequency over the last one's. */
  frequencyFactor: number(2, { above: 0, max: 16 }),
  /** Each octave's amplitude over the last one's. Raising it makes the noise rougher. */
  amplitudeFactor: number(0.5, { above: 0, max: 2 }),
  /** With 2, the noise is the same all along z. */
  dimensions: number(3, { whole: true, min: 2, max: 3 }),
  /** With 3, each axis is shifted by a noise of its own, at three times the cost. */
  components: checked(number(1, { whole: true, min: 1, max: 3 }), (count, path) => {
    if (count === 2) throw mismatch(path, '1 or 3', count)
  }),
  /** Stops at positions in 0–1, linear between them. Each has a `color`, and may have `alpha` and a finish. */
  colormap: colormapField([
    { position: 0, color: [0.3, 0.31, 0.35] },
    { position: 0.12, color: [0.85, 0.85, 0.86] },
    { position: 0.85, color: [0.95, 0.94, 0.92] },
    { position: 1, color: [0.3, 0.31, 0.35] },
  ]),
  /** How many times the colormap fits in 0–1. */
  repeat: number(1, { above: 0, max: 1000 }),
  /** The power that the pattern is raised to (γ). At 0.5 the rings of a cylinder or sphere are evenly spaced. */
  gamma: number(1, { min: 0.05, max: 8 }),
}

export type SolidTexture = ValuesOf<typeof solidFields> & { readonly pattern: string; readonly seed: number }

export function frequenciesOf({ frequency: [x, y, z], dimensions }: SolidTexture): Vec3 {
  return scaled([x, y, dimensions === 2 ? 0 : z], FEATURES_PER_UNIT)
}
