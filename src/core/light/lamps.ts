import type { Vec3 } from '../schema.js'
import type { LightSource } from './layout.js'

/** The share of a spot light that is left at the edge of its cone. */
const SPOT_EDGE = 0.004

/** The share of a point or spot light's colour that arrives `distance` away, where the unit `toLight` points at it. */
export function attenuation(light: LightSource, toLight: Vec3, distance: number): number {
  const share = distance / light.range
  if (share >= 1) return 0
  const falloff = light.falloff === 'linear' ? 1 - share : (1 - share ** 4) ** 2 / Math.max(distance * distance, 1e-4)
  if (light.type !== 'spot') return falloff
  const { direction } = light
  const cosine = -(toLight[0] * direction[0] + toLight[1] * direction[1] + toLight[2] * direction[2])
  const edge = Math.cos(light.angle / 2)
  return cosine < edge ? 0 : falloff * cosine ** (Math.log(SPOT_EDGE) / Math.log(edge))
}
