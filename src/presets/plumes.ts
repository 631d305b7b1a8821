// Flames, smoke and cloud. On a ball, which is what an entity without a Model has, the flames and the smoke rise out of it.

import { blackBodyColor } from '../core/blackBody.js'
import type { TransferStop } from '../core/transfer.js'
import { BILLOWS, layer, look } from './looks.js'

/** Stops that are given as density, temperature in kelvins, extinction and emission. */
function blackBody(...stops: number[][]): TransferStop[] {
  return stops.map(([value, kelvin, extinction, emission]) => ({
    value,
    color: blackBodyColor(kelvin),
    extinction,
    emission,
  }))
}

/** Most soot glows in a thin sheet at a flame's edge, and the hotter core shows through that. */
const FLAME = blackBody(
  [0, 900, 0, 0.45],
  [0.05, 1100, 4, 0.45],
  [0.16, 1450, 3, 0.45],
  [0.4, 1950, 2.5, 0.5],
  [0.7, 2500, 4, 0.9],
  [1, 3300, 8, 1.2],
)
const RAMP = [0.2, 0, 0.8, 1]

/** The vectors come from a point above, so the noise draws the body up towards it, in tongues that taper. */
export const campfire = look({
  layers: [layer(1, 12, 0.92, [0.38, 0, 0.52, 0.25, 0.76, 1]), layer(0.2, 20, 0.86, RAMP)],
  vectors: { type: 'radial', center: [0, 2.6, 0] },
  softness: 0.36,
  transfer: FLAME,
  shading: 'none',
  speed: 1.2,
  drift: [0, 0.16, 0],
})

export const torchFlame = look({
  layers: [layer(0.9, 6, 0.85, [0.35, 0, 0.52, 0.3, 0.78, 1]), layer(0.2, 12, 0.75, RAMP)],
  vectors: { type: 'radial', center: [0, 1.9, 0] },
  softness: 0.34,
  transfer: FLAME,
  shading: 'none',
  speed: 2,
  drift: [0, 0.45, 0],
})

/** The vectors come from the body's foot, so it is a plume that widens from there. A tall body makes that a column. */
export const smoke = look({
  layers: [layer(0.34, 6, 0.1, [0.2, 0, 0.75, 1]), layer(0.2, 15, 0.1, RAMP), layer(0.08, 34, 0, RAMP)],
  vectors: { type: 'radial', center: [0, -0.56, 0] },
  swell: 0.06,
  softness: 0.2,
  transfer: [
    { value: 0, color: [0.85, 0.85, 0.86], extinction: 0 },
    { value: 0.3, color: [0.85, 0.85, 0.86], extinction: 6 },
    { value: 1, color: [0.78, 0.78, 0.79], extinction: 40 },
  ],
  scattering: { anisotropy: 0.3, multiple: 1.5 },
  hollowTint: [1, 1, 1],
  speed: 0.3,
  drift: [0, 0.16, 0],
})

export const cumulus = look({
  layers: [layer(0.17, 2.5, 0, BILLOWS), layer(0.06, 7, 0, BILLOWS), layer(0.025, 18, 0, RAMP)],
  swell: 0.14,
  softness: 0.1,
  transfer: [
    { value: 0, color: [1, 1, 1], extinction: 0 },
    { value: 1, color: [1, 1, 1], extinction: 50 },
  ],
  scattering: { anisotropy: 0.55, multiple: 1.5 },
  hollowTint: [0.86, 0.9, 0.97],
})
