import type { Vec3 } from '../schema.js'
import type { LightSource } from './layout.js'

/** The share of a spot light that is left at the edge of its cone, where it is cut off. */
const SPOT_EDGE = 0.004

/** The power of the cosine by which a spot light of this full width fades towards its edge. */
export function spotExponentOf(angle: number): number {
  return Math.log(SPOT_EDGE) / Math.log(Math.cos(angle / 2))
}

/** The share of a point or spot light's colour that arrives `distance` away, where the unit `toLight` points at it. */
export function attenuation(light: LightSource, toLight: Vec3, distance: number): number {
  const share = distance / light.range
  if (share >= 1) return 0
  const falloff = light.falloff === 'linear' ? 1 - share : (1 - share ** 4) ** 2 / Math.max(distance * distance, 1e-4)
  if (light.type !== 'spot') return falloff
  const { direction } = light
  const cosine = -(toLight[0] * direction[0] + toLight[1] * direction[1] + toLight[2] * direction[2])
  return cosine < Math.cos(light.angle / 2) ? 0 : falloff * cosine ** spotExponentOf(light.angle)
}
