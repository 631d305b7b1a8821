// Looks that are sized for one object, where lengths are shares of its longest side.

import type { ShapeTable } from '../core/hypertexture/shapeFunction.js'
import { clamp } from '../core/scalar.js'
import { BILLOWS, layer, look, solid } from './looks.js'

export const sponge = look({
  layers: [layer(0.07, 10, 0.3, [0.56, 0, 0.74, 1]), layer(0.016, 34, 0, [0.5, 0, 0.72, 1])],
  transfer: solid([0.95, 0.74, 0.26]),
  hollowTint: [0.25, 0.13, 0.04],
  specular: 0.02,
})

export const moss = look({
  layers: [layer(0.03, 7, 0, [0.25, 0, 0.75, 1]), layer(0.024, 48, 0.85, [0.25, 0, 0.65, 1])],
  swell: 0.025,
  transfer: solid([0.52, 0.74, 0.2]),
  hollowTint: [0.08, 0.16, 0.1],
  specular: 0.02,
})

export const wool = look({
  layers: [layer(0.035, 9, 0.7, [0.2, 0, 0.42, 0.45, 0.5, 1, 0.58, 0.45, 0.8, 0]), layer(0.008, 55, 0.3, BILLOWS)],
  swell: 0.035,
  transfer: solid([1, 0.97, 0.9]),
  hollowTint: [0.5, 0.44, 0.38],
  specular: 0,
})

export const grass = look({
  layers: [layer(0.075, 48, 1, [0.15, 0, 0.3, 0.3, 0.44, 1])],
  vectors: { type: 'constant', direction: [0, 1, 0] },
  swell: 0.015,
  transfer: solid([0.45, 0.72, 0.2]),
  fibers: { softTips: 0, translucency: 0.8 },
  hollowTint: [0.25, 0.35, 0.2],
  specular: 0.1,
})

export const bush = look({
  layers: [layer(0.04, 5, 0, BILLOWS), layer(0.085, 26, 0, [0.37, 0, 0.48, 1])],
  swell: 0.06,
  transfer: solid([0.36, 0.66, 0.22]),
  hollowTint: [0.2, 0.3, 0.2],
  specular: 0.12,
})

export const soil = look({
  layers: [layer(0.03, 6, 0, BILLOWS), layer(0.016, 19, 0, BILLOWS), layer(0.007, 58, 0, [0.2, 0, 0.8, 1])],
  swell: 0.025,
  transfer: solid([0.64, 0.47, 0.33]),
  hollowTint: [0.25, 0.22, 0.2],
  specular: 0,
})

export const caveRock = look({
  layers: [
    layer(0.055, 3, 0, [0.15, 1, 0.5, 0, 0.85, 1]),
    layer(0.02, 9, 0, [0.3, 0, 0.42, 0.45, 0.56, 0.55, 0.66, 1]),
    layer(0.005, 36, 0, [0.2, 0, 0.8, 1]),
  ],
  swell: 0.03,
  transfer: solid([0.66, 0.62, 0.56]),
  hollowTint: [0.4, 0.35, 0.32],
  specular: 0.18,
})

export const craters = look({
  layers: [
    layer(0.035, 6, 1, [0.5, 0.3, 0.6, 0.22, 0.645, 0, 0.7, 0.65, 0.82, 1]),
    layer(0.01, 19, 1, [0.58, 0.3, 0.66, 0, 0.72, 0.7, 0.85, 1]),
  ],
  swell: 0.012,
  transfer: solid([0.78, 0.77, 0.74]),
  hollowTint: [0.5, 0.5, 0.54],
  specular: 0,
})

/** Near the surface much of the noise is left standing, as caps; deeper down only its peaks are, as stems. */
function mushroomTable(width: number, height: number): ShapeTable {
  const data = Array.from({ length: width * height }, (_, i) => {
    const [noise, depth] = [(i % width) / (width - 1), Math.floor(i / width) / (height - 1)]
    const edge = depth < 0.42 ? 0.8 - 0.17 * Math.sqrt(depth / 0.42) : 0.695
    return Number(clamp(depth + 7 * (edge - noise), 0, 1).toFixed(2))
  })
  return { width, height, data }
}

export const mushrooms = look({
  layers: [{ amplitude: 0.06, frequency: 8, r: 1, shape: mushroomTable(48, 16) }],
  swell: 0.06,
  softness: 0.06,
  transfer: solid([0.95, 0.42, 0.24]),
  hollowTint: [0.6, 1.3, 1.7],
  specular: 0.15,
})

export const fur = look({
  layers: [layer(0.036, 90, 1, [0.2, 0, 0.55, 1])],
  swell: 0.032,
  transfer: solid([0.86, 0.56, 0.28]),
  fibers: { softTips: 0.3 },
  hollowTint: [0.5, 0.42, 0.36],
  specular: 0.12,
})

/** Fine strands in tufts. It is at its best with some gravity in its `bending`. */
export const softFur = look({
  layers: [layer(0.07, 150, 1, [0.2, 0, 0.6, 1]), layer(0.015, 14, 1, [0.2, 0, 0.8, 1])],
  swell: 0.07,
  transfer: solid([0.98, 0.88, 0.74]),
  fibers: { softTips: 0.7, translucency: 0.8 },
  hollowTint: [0.5, 0.4, 0.33],
  specular: 0.15,
})

export const cloud = look({
  layers: [layer(0.11, 3, 0, BILLOWS), layer(0.045, 8, 0, BILLOWS), layer(0.02, 19, 0, [0, 0, 1, 1])],
  swell: 0.1,
  softness: 0.12,
  transfer: [
    { value: 0, color: [1, 1, 1], extinction: 0, emission: 0.2 },
    { value: 1, color: [0.95, 0.96, 1], extinction: 45, emission: 0.25 },
  ],
  hollowTint: [0.8, 0.84, 0.92],
  specular: 0,
})

export const fire = look({
  layers: [layer(0.3, 4.5, 0.7, [0.25, 0, 0.7, 1]), layer(0.13, 12, 0.6, [0.2, 0, 0.8, 1])],
  vectors: { type: 'constant', direction: [0, -1, 0] },
  swell: 0.02,
  softness: 0.24,
  transfer: [
    { value: 0, color: [0.7, 0.05, 0], extinction: 0 },
    { value: 0.15, color: [1, 0.2, 0.02], extinction: 4, emission: 0.2 },
    { value: 0.55, color: [1, 0.48, 0.06], extinction: 6, emission: 0.3 },
    { value: 1, color: [1, 0.82, 0.4], extinction: 9, emission: 0.5 },
  ],
  shading: 'none',
  speed: 1.6,
  drift: [0, 0.5, 0],
})
