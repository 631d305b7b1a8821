// The model of solidTexture.ts, evaluated on the CPU.

import { cellAt } from '../cellular.js'
import { noise4, octaveSeed, octaveWeights } from '../noise.js'
import type { Vec3 } from '../schema.js'
import { length } from '../vector.js'
import { frequenciesOf, type SolidTexture } from './solidTexture.js'

const PROFILE_FORMS: Record<SolidTexture['profile'], (x: number) => number> = {
  linear: (x) => x,
  ramp: (x) => x - Math.floor(x),
  triangle: (x) => 1 - Math.abs(2 * (x - Math.floor(x)) - 1),
  sine: (x) => (1 - Math.cos(2 * Math.PI * x)) / 2,
}

const NOISE_FORMS: Record<SolidTexture['noise'], (point: Vec3, time: number, seed: number) => number> = {
  simplex: (point, time, seed) => noise4(point[0], point[1], point[2], time, seed),
  cellular: (point, time, seed) => 2 * length(cellAt(point, time, seed).offset) - 1,
  crystal: (point, time, seed) => cellAt(point, time, seed).value,
}

/** One component of the turbulence, in about [-1, 1]. */
export function compileTurbulence(texture: SolidTexture, time = 0): (point: Vec3, component?: number) => number {
  const weights = octaveWeights(texture.octaves, texture.amplitudeFactor)
  const [fx, fy, fz] = frequenciesOf(texture)
  const noiseAt = NOISE_FORMS[texture.noise]
  return ([x, y, z], component = 0) =>
    weights.reduce((sum, weight, octave) => {
      const octaveScale = texture.frequencyFactor ** octave
      // Without a shift, every octave would have a zero at the origin.
      const shift = 0.37 * (octave + 1) + 19 * component
      return (
        sum +
        weight *
          noiseAt(
            [x * fx * octaveScale + shift, y * fy * octaveScale, z * fz * octaveScale],
            time,
            octaveSeed(texture.seed, octave),
          )
      )
    }, 0)
}

/** The position in the colormap at a point of texture space, given the turbulence's components there. */
export function solidPosition(texture: SolidTexture, point: Vec3, turbulence: readonly number[]): number {
  const { pattern, noiseAmplitude, patternAmplitude, profile, gamma, repeat } = texture
  const [x, y, z] = point.map(
    (part, axis) =>
      (noiseAmplitude * (1 + (turbulence[axis] ?? turbulence[0]))) / 2 +
      (pattern === 'noise' ? 0 : patternAmplitude * PROFILE_FORMS[profile](part)),
  )
  const value = pattern === 'cylinder' ? (x * x + y * y) / 2 : pattern === 'sphere' ? (x * x + y * y + z * z) / 3 : x
  return repeat * Math.sign(value) * Math.abs(value) ** gamma
}
