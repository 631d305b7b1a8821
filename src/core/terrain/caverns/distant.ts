import type { Density } from '../density/density.js'
import { requireCaverns } from './code.js'

/**
 * A density with its caverns filled in, for rays that go far over the land: they would otherwise have every room under
 * them worked out. One that has no caverns is returned as it is.
 */
export function withoutCaverns(density: Density): Density {
  if (density.type === 'caverns') return requireCaverns().landOf(density)
  if (!('of' in density)) return density
  const parts = [density.of].flat()
  const filled = parts.map(withoutCaverns)
  if (filled.every((part, i) => part === parts[i])) return density
  return { ...density, of: Array.isArray(density.of) ? filled : filled[0] } as Density
}
