// The model of spectrum.ts, evaluated on the CPU.

import { noise4, octaveSeed } from '../noise.js'
import { clamp, mix } from '../scalar.js'
import type { Color, Vec3 } from '../schema.js'
import { NOISE_DEVIATION, noiseAxes, PALETTE_REACH, PALETTE_WIDTH, type Spectrum } from './spectrum.js'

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

export function paletteColor(texels: Float32Array, channels: Vec3): Color {
  const place = clamp(0.5 + channels[0] / (2 * PALETTE_REACH), 0, 1) * (PALETTE_WIDTH - 1)
  const [below, above] = [4 * Math.floor(place), 4 * Math.ceil(place)]
  const part = (at: number): number => mix(texels[at + below], texels[at + above], place % 1)
  const channel = (k: number): number =>
    clamp(part(k) + channels[1] * part(4 * PALETTE_WIDTH + k) + channels[2] * part(8 * PALETTE_WIDTH + k), 0, 1)
  return [channel(0), channel(1), channel(2)]
}
