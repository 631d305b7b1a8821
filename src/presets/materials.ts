import type { ColorStop } from '../core/material/colormap.js'
import { materialField, type proceduralMaterialFields } from '../core/material/fields.js'
import type { SOLID_PATTERNS } from '../core/material/solidTexture.js'
import type { Field, ValuesOf } from '../core/schema.js'

type Fields = typeof proceduralMaterialFields
type Stop = [position: number, red: number, green: number, blue: number, finish?: Partial<ColorStop>]

/**
 * Every field but the seed is filled in, so that setting one preset leaves nothing of the one before. No preset is tiled,
 * and programs rely on the type that says so.
 */
/* @__NO_SIDE_EFFECTS__ */
function material(
  values: object,
  stops: Stop[],
): Omit<
  ValuesOf<{
    [Name in keyof Fields]: Name extends 'pattern'
      ? Field<(typeof SOLID_PATTERNS)[number] | 'fitted' | 'image'>
      : Fields[Name]
  }>,
  'seed'
> {
  const colormap = stops.map(([position, red, green, blue, finish]) => ({
    position,
    color: [red, green, blue],
    ...finish,
  }))
  const { seed: _, ...preset } = materialField.parse({ ...values, colormap }, 'preset')
  return preset as ReturnType<typeof material>
}

/** Stands a trunk, whose axis is z, nearly upright, and a little off the model's centre. */
const TRUNK = [1, 0, 0, 0, 0.06, 0.1, 1, 0, 0, 1, -0.1, 0, -0.1, 0.25, 0, 1]

export const agate = material(
  { pattern: 'noise', noiseAmplitude: 6, frequency: 0.11, amplitudeFactor: 0.3, roughness: 0.15 },
  [
    [0, 0.3, 0.08, 0.04],
    [0.14, 0.7, 0.26, 0.08],
    [0.22, 0.95, 0.86, 0.72],
    [0.27, 0.78, 0.4, 0.16],
    [0.42, 0.5, 0.14, 0.06],
    [0.5, 0.88, 0.62, 0.38],
    [0.56, 0.98, 0.95, 0.9],
    [0.64, 0.52, 0.56, 0.62],
    [0.7, 0.92, 0.88, 0.82],
    [0.8, 0.72, 0.3, 0.1],
    [1, 0.3, 0.08, 0.04],
  ],
)

export const pinkMarble = material(
  { scale: 0.9, noiseAmplitude: 3.8, octaves: 6, amplitudeFactor: 0.52, roughness: 0.25 },
  [
    [0, 0.42, 0.17, 0.19],
    [0.04, 0.74, 0.42, 0.42],
    [0.3, 0.9, 0.64, 0.62],
    [0.52, 0.94, 0.76, 0.73],
    [0.6, 0.99, 0.95, 0.93],
    [0.68, 0.92, 0.7, 0.68],
    [0.93, 0.78, 0.46, 0.46],
    [1, 0.42, 0.17, 0.19],
  ],
)

export const whiteMarble = material(
  { scale: 1.1, noiseAmplitude: 3.4, frequency: 0.09, octaves: 6, amplitudeFactor: 0.54, roughness: 0.22 },
  [
    [0, 0.3, 0.32, 0.36],
    [0.035, 0.66, 0.67, 0.7],
    [0.16, 0.9, 0.9, 0.9],
    [0.5, 0.96, 0.95, 0.93],
    [0.55, 0.8, 0.78, 0.74],
    [0.6, 0.96, 0.95, 0.93],
    [0.9, 0.86, 0.86, 0.87],
    [1, 0.3, 0.32, 0.36],
  ],
)

const RINGS = {
  pattern: 'cylinder',
  placement: TRUNK,
  gamma: 0.5,
  octaves: 5,
  frequencyFactor: 3,
  amplitudeFactor: 0.45,
}

export const oak = material(
  { ...RINGS, repeat: 26, noiseAmplitude: 0.17, frequency: [0.22, 0.22, 0.04], roughness: 0.55, bump: 0.02 },
  [
    [0, 0.76, 0.58, 0.36],
    [0.5, 0.7, 0.5, 0.29],
    [0.8, 0.58, 0.38, 0.2],
    [0.92, 0.45, 0.27, 0.13],
    [1, 0.76, 0.58, 0.36],
  ],
)

export const walnut = material(
  { ...RINGS, repeat: 17, noiseAmplitude: 0.36, frequency: [0.2, 0.2, 0.05], amplitudeFactor: 0.4, roughness: 0.35 },
  [
    [0, 0.42, 0.26, 0.15],
    [0.3, 0.36, 0.21, 0.12],
    [0.4, 0.27, 0.15, 0.09],
    [0.5, 0.38, 0.23, 0.13],
    [0.85, 0.26, 0.14, 0.08],
    [0.93, 0.16, 0.09, 0.05],
    [1, 0.42, 0.26, 0.15],
  ],
)

export const granite = material(
  {
    pattern: 'noise',
    noise: 'crystal',
    noiseAmplitude: 1,
    frequency: 4.5,
    octaves: 2,
    frequencyFactor: 2.3,
    amplitudeFactor: 0.55,
    roughness: 0.3,
  },
  [
    [0.2, 0.07, 0.07, 0.08],
    [0.3, 0.25, 0.24, 0.25],
    [0.38, 0.58, 0.56, 0.55],
    [0.5, 0.8, 0.77, 0.73],
    [0.6, 0.78, 0.6, 0.52],
    [0.75, 0.7, 0.48, 0.4],
    [0.85, 0.88, 0.85, 0.8],
  ],
)

/** Rough cave rock, at the scale of a level. */
export const limestone = material(
  {
    pattern: 'noise',
    scale: 0.3,
    noiseAmplitude: 2.2,
    frequency: [0.075, 0.19, 0.075],
    octaves: 7,
    frequencyFactor: 2.1,
    amplitudeFactor: 0.58,
    roughness: 0.62,
    bump: 0.55,
  },
  [
    [0, 0.56, 0.48, 0.39],
    [0.12, 0.52, 0.46, 0.4],
    [0.22, 0.7, 0.64, 0.55],
    [0.38, 0.56, 0.44, 0.33],
    [0.6, 0.34, 0.29, 0.26],
    [0.85, 0.46, 0.38, 0.31],
    [1, 0.56, 0.48, 0.39],
  ],
)

export const leopard = material(
  {
    pattern: 'noise',
    noise: 'cellular',
    noiseAmplitude: 1,
    frequency: 1.1,
    octaves: 3,
    frequencyFactor: 3,
    amplitudeFactor: 0.36,
    roughness: 0.85,
  },
  [
    [0.3, 0.62, 0.36, 0.12],
    [0.38, 0.58, 0.32, 0.1],
    [0.41, 0.08, 0.05, 0.03],
    [0.485, 0.08, 0.05, 0.03],
    [0.515, 0.84, 0.62, 0.3],
    [0.8, 0.92, 0.78, 0.5],
  ],
)

export const water = material(
  {
    pattern: 'noise',
    noiseAmplitude: 1,
    frequency: 0.4,
    octaves: 3,
    frequencyFactor: 2.2,
    amplitudeFactor: 0.4,
    roughness: 0.08,
    bump: 0.3,
    speed: 0.6,
    drift: [0.05, 0, 0.02],
  },
  [
    [0.25, 0.02, 0.2, 0.32, { alpha: 0.85 }],
    [0.55, 0.05, 0.36, 0.48, { alpha: 0.8 }],
    [0.8, 0.3, 0.64, 0.7, { alpha: 0.85 }],
  ],
)

export const lava = material(
  {
    pattern: 'noise',
    noiseAmplitude: 1,
    frequency: 0.35,
    octaves: 5,
    amplitudeFactor: 0.5,
    roughness: 0.8,
    bump: 0.8,
    speed: 0.08,
    drift: [0.02, 0, 0],
  },
  [
    [0.3, 1, 0.85, 0.3, { emission: 2 }],
    [0.4, 1, 0.42, 0.04, { emission: 1.6 }],
    [0.45, 0.65, 0.1, 0.02, { emission: 1 }],
    [0.485, 0.14, 0.08, 0.07],
    [0.7, 0.22, 0.2, 0.2],
  ],
)
