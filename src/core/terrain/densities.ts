import { record, seed as seedField, type Vec3 } from '../schema.js'
import { type Density, parseDensity } from './density.js'

type PerAxis = number | Vec3
interface Blending {
  /** The width of the rounded joint, in world units. The default, 0, leaves a crease. */
  smoothness?: number
}

function node(type: Density['type'], fields: object): Density {
  return parseDensity({ type, ...fields }, type)
}

export function sphere(options: { center?: Vec3; radius: number }): Density {
  return node('sphere', options)
}

export function capsule(options: { from: Vec3; to: Vec3; radius: number }): Density {
  return node('capsule', options)
}

/** Rock behind a plane that faces `normal` (up by default), `offset` from the origin. */
export function plane(options: { normal?: Vec3; offset?: number } = {}): Density {
  return node('plane', options)
}

export function constant(value: number): Density {
  return node('constant', { value })
}

/** Fractal noise within ±`amplitude`. `frequency` is in features per world unit; each octave doubles it. */
export function noise(options: { frequency: PerAxis; amplitude?: number; octaves?: number; seed?: number }): Density {
  return node('noise', options)
}

/** Adds densities: a shape plus noise is that shape, roughened. */
export function sum(parts: Density[]): Density {
  return node('sum', { of: parts })
}

export function union(parts: Density[], options: Blending = {}): Density {
  return node('union', { of: parts, ...options })
}

export function intersection(parts: Density[], options: Blending = {}): Density {
  return node('intersection', { of: parts, ...options })
}

/** The first part with the others carved out of it. */
export function subtraction(parts: Density[], options: Blending = {}): Density {
  return node('subtraction', { of: parts, ...options })
}

export function clamp(of: Density, options: { min: number; max: number }): Density {
  return node('clamp', { of, ...options })
}

/** Bends space with noise, by up to `amplitude` world units along each axis. */
export function warp(of: Density, options: { frequency: PerAxis; amplitude: PerAxis; seed?: number }): Density {
  return node('warp', { of, ...options })
}

/** Repeats the part that lies within half a `period` of the origin. A period of 0 leaves that axis alone. */
export function repeat(of: Density, options: { period: PerAxis }): Density {
  return node('repeat', { of, ...options })
}

/**
 * Endless caves: a bent lattice of tunnels with a chamber at every crossing. A walkway is carved after the rough
 * detail, so nothing can block it. Noise is 0 at the origin, so a chamber is there, with its floor 1.7 below.
 */
export function caves(options: { seed?: number } = {}): Density {
  const { seed } = record({ seed: seedField() }).parse(options, 'caves')
  const seedOf = (part: number): number => Math.imul(seed, 16) + part
  const spacing = 46
  const crossing = (radius: number, y: number): Density[] => [
    capsule({ from: [-spacing, y, 0], to: [spacing, y, 0], radius }),
    capsule({ from: [0, y, -spacing], to: [0, y, spacing], radius }),
  ]
  const lattice = (parts: Density[], smoothness: number): Density =>
    repeat(union(parts, { smoothness }), { period: [spacing, 0, spacing] })

  const dripstone = sum([noise({ frequency: [0.3, 0.035, 0.3], amplitude: 6, seed: seedOf(0) }), constant(1.5)])
  const hollow = sum([
    lattice([...crossing(4, 0.8), sphere({ center: [0, -2, 0], radius: 10.5 })], 3),
    noise({ frequency: 0.05, amplitude: 3.2, seed: seedOf(1) }),
    noise({ frequency: [0.14, 0.3, 0.14], amplitude: 1.5, octaves: 3, seed: seedOf(2) }),
    clamp(dripstone, { min: -4, max: 0 }),
  ])
  const walls = subtraction([constant(8), hollow, lattice(crossing(1.9, -0.3), 0)])
  const floor = sum([plane({ offset: -1.7 }), noise({ frequency: 0.16, amplitude: 0.45, octaves: 2, seed: seedOf(3) })])
  return warp(union([walls, floor], { smoothness: 0.9 }), {
    frequency: [0.016, 0, 0.016],
    amplitude: [13, 3.5, 13],
    seed: seedOf(4),
  })
}
