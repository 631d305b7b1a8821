// Looks that are sized for a terrain, where lengths are in world units.

import { layer, look, solid } from './looks.js'

export const lichen = look({
  layers: [layer(0.012, 5, 1, [0.4, 0, 0.47, 0.15, 0.5, 1]), layer(0.003, 40, 1, [0.2, 0, 0.8, 1])],
  transfer: solid([0.62, 0.68, 0.46]),
  hollowTint: [0.6, 0.62, 0.5],
  specular: 0,
})

/** They hang, so they show on ceilings and overhangs. */
export const roots = look({
  layers: [layer(0.3, 18, 1, [0.1, 0, 0.2, 0.2, 0.36, 1])],
  vectors: { type: 'constant', direction: [0, -1, 0] },
  transfer: solid([0.62, 0.48, 0.33]),
  hollowTint: [0.4, 0.35, 0.3],
  specular: 0.03,
})

export const crystals = look({
  layers: [layer(0.2, 6, 1, [0.06, 0, 0.4, 1])],
  transfer: solid([0.7, 0.5, 1]),
  hollowTint: [0.4, 0.3, 0.7],
  pbr: { roughness: 0.25 },
})
