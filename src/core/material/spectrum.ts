// A texture as a sum of noises and cosines, after Guillaume Gilet's thesis (2009), equation 8.1:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.
// It has three channels, each of variance 1, which a palette turns into colour.
// fittedTexture.glsl is the same model.

import { mix } from '../scalar.js'
import { checked, type Field, list, mismatch, number, numbers, record, text, type ValuesOf } from '../schema.js'

/** These must match the limits in the shaders. */
export const [MAX_NOISES, MAX_WAVES, PALETTE_WIDTH] = [32, 24, 256]
/** The palette spans this many standard deviations each way. */
export const PALETTE_REACH = 3.5
/** The standard deviation of `noise`. */
export const NOISE_DEVIATION = 0.2236

const rows = (size: number, max: number, min = 0): Field<number[][]> =>
  list(
    checked(numbers({ min: -1e6, max: 1e6 }, size), (row, path) => {
      if (row.length !== size) throw mismatch(path, `${size} numbers`, row)
    }),
    { min, max },
  )

const spectrumFields = {
  version: number(undefined, { whole: true, min: 1, max: 1 }),
  /** The example's width in pixels, which is one unit of texture space. Frequencies are per unit. */
  width: number(undefined, { min: 1, max: 1e6 }),
  /** Each: the frequency along and across its axis, that axis's angle in degrees, and a deviation per channel. */
  noises: rows(6, MAX_NOISES),
  /** Each: the frequency in x and in y, the phase in degrees, and an amplitude per channel. */
  waves: rows(6, MAX_WAVES),
  /** At even steps of the first channel, the colour in 0–255. */
  palette: rows(3, 64, 2),
  /** At even steps of the first channel, the colours that one deviation of the second and of the third adds. */
  tints: rows(6, 16, 2),
  /** How far a bake is from the example: see `fitTexture`. */
  error: record({ histogram: number(), detail: number() }),
  /** Messages about features of the example that the fit cannot reproduce. */
  warnings: list(text(), { min: 0, max: 16 }, []),
}

export type Spectrum = ValuesOf<typeof spectrumFields>

export const spectrumField: Field<Spectrum> = { ...record(spectrumFields), kind: 'data' }

/** The row-major 2 × 2 matrix from texture space to a noise's rotated, stretched space. */
export function noiseAxes([along, across, degrees]: readonly number[]): [number, number, number, number] {
  const [cosine, sine] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)]
  return [along * cosine, along * sine, -across * sine, across * cosine]
}

/** Three rows of RGBA floats over the first channel: the colour, and the two tints. */
export function createPalette({ palette, tints }: Pick<Spectrum, 'palette' | 'tints'>): Float32Array {
  const texels = new Float32Array(3 * PALETTE_WIDTH * 4)
  for (let x = 0; x < PALETTE_WIDTH; x++) {
    const parts = [palette, tints].flatMap((steps) => {
      const place = (x * (steps.length - 1)) / (PALETTE_WIDTH - 1)
      return steps[Math.floor(place)].map((part, k) => mix(part, steps[Math.ceil(place)][k], place % 1) / 255)
    })
    for (let row = 0; row < 3; row++) texels.set(parts.slice(3 * row, 3 * row + 3), 4 * (row * PALETTE_WIDTH + x))
  }
  return texels
}
