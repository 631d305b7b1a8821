// A texture as a sum of noises and cosines, after Guillaume Gilet's thesis (2009), equation 8.1:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.
// It has three channels, each of variance 1, which a palette turns into colour.
// fittedTexture.glsl is the same model.

import { noise4, octaveSeed } from '../noise.js'
import { clamp, mix } from '../scalar.js'
import {
  type Color,
  checked,
  type Field,
  list,
  mismatch,
  number,
  numbers,
  record,
  text,
  type ValuesOf,
  type Vec3,
} from '../schema.js'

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

/** Returns a function that writes the three channels at a point. Each noise's frequency along z is its `across`. */
export function compileChannels(
  { noises, waves }: Pick<Spectrum, 'noises' | 'waves'>,
  seedNumber: number,
  time = 0,
): (x: number, y: number, z: number, channels: Vec3) => void {
  const axes = noises.map(noiseAxes)
  return (x, y, z, channels) => {
    channels.fill(0)
    for (let i = 0; i < noises.length; i++) {
      const [m, row] = [axes[i], noises[i]]
      const value =
        noise4(
          m[0] * x + m[1] * y + 7.31 * i,
          m[2] * x + m[3] * y,
          row[1] * z + 3.77 * i + 0.4,
          time,
          octaveSeed(seedNumber, i & 15),
        ) / NOISE_DEVIATION
      for (let k = 0; k < 3; k++) channels[k] += value * row[3 + k]
    }
    for (const row of waves) {
      const value = Math.cos(2 * Math.PI * (row[0] * x + row[1] * y + row[2] / 360))
      for (let k = 0; k < 3; k++) channels[k] += value * row[3 + k]
    }
  }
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

export function paletteColor(texels: Float32Array, channels: Vec3): Color {
  const place = clamp(0.5 + channels[0] / (2 * PALETTE_REACH), 0, 1) * (PALETTE_WIDTH - 1)
  const [below, above] = [4 * Math.floor(place), 4 * Math.ceil(place)]
  const part = (at: number): number => mix(texels[at + below], texels[at + above], place % 1)
  const channel = (k: number): number =>
    clamp(part(k) + channels[1] * part(4 * PALETTE_WIDTH + k) + channels[2] * part(8 * PALETTE_WIDTH + k), 0, 1)
  return [channel(0), channel(1), channel(2)]
}
