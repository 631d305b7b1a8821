import { type Color, record } from '../core/schema.js'
import { type ProceduralMaterialValues, proceduralMaterialFields } from '../core/solidTexture.js'

/** Every field is filled in, so that setting one preset leaves nothing of the one before. */
function material(values: object, stops: [position: number, ...Color][]): ProceduralMaterialValues {
  const colormap = stops.map(([position, ...color]) => ({ position, color }))
  return record(proceduralMaterialFields).parse({ ...values, colormap }, 'preset')
}

export const agate = material(
  { pattern: 'noise', scale: 1, turbulence: 2.6, frequency: 0.9, octaves: 4, amplitudeFactor: 0.3, roughness: 0.15 },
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
  { scale: 0.9, turbulence: 1.9, frequency: 0.8, octaves: 6, amplitudeFactor: 0.52, roughness: 0.25 },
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
  { scale: 1.1, turbulence: 1.7, frequency: 0.7, octaves: 6, amplitudeFactor: 0.54, roughness: 0.22 },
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

export const wood = material(
  {
    pattern: 'cylinder',
    scale: 16,
    turbulence: 1.5,
    frequency: [0.11, 0.025, 0.11],
    octaves: 5,
    frequencyFactor: 3,
    amplitudeFactor: 0.42,
    roughness: 0.55,
  },
  [
    [0, 0.72, 0.52, 0.3],
    [0.5, 0.66, 0.45, 0.24],
    [0.8, 0.52, 0.32, 0.15],
    [0.92, 0.4, 0.22, 0.1],
    [1, 0.72, 0.52, 0.3],
  ],
)

/** Rough cave rock, at the scale of a level. */
export const limestone = material(
  {
    pattern: 'noise',
    scale: 0.3,
    turbulence: 1.1,
    frequency: [0.6, 1.5, 0.6],
    octaves: 7,
    frequencyFactor: 2.1,
    amplitudeFactor: 0.58,
    roughness: 0.62,
    bump: 0.55,
  },
  [
    [0, 0.34, 0.29, 0.26],
    [0.25, 0.46, 0.38, 0.31],
    [0.42, 0.62, 0.53, 0.42],
    [0.52, 0.52, 0.46, 0.4],
    [0.62, 0.7, 0.64, 0.55],
    [0.78, 0.56, 0.44, 0.33],
    [1, 0.34, 0.29, 0.26],
  ],
)
