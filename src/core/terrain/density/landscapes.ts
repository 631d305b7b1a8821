import { record, seed } from '../../schema.js'
import type { Density } from './density.js'
import {
  box,
  capsule,
  clamp,
  constant,
  intersection,
  noise,
  plane,
  repeat,
  ridged,
  sphere,
  subtraction,
  sum,
  twist,
  union,
  warp,
  wave,
} from './shapes.js'

/** A seed for each noise of a landscape. */
function seedsOf(options: { seed?: number }, name: string): (part: number) => number {
  const given = record({ seed: seed() }).parse(options, name)
  return (part) => Math.imul(given.seed, 16) + part
}

/** Two level tubes that cross over the origin. */
function crossing(reach: number, radius: number, y: number): Density[] {
  return [
    capsule({ from: [-reach, y, 0], to: [reach, y, 0], radius }),
    capsule({ from: [0, y, -reach], to: [0, y, reach], radius }),
  ]
}

/**
 * Endless caves: a bent lattice of tunnels with a chamber at every crossing. A walkway is carved after the rough detail,
 * so nothing can block it. Noise is 0 at the origin, so a chamber is there, with its floor 1.7 below.
 */
export function caves(options: { seed?: number } = {}): Density {
  const seedOf = seedsOf(options, 'caves')
  const spacing = 46
  const lattice = (parts: Density[], smoothness: number): Density =>
    repeat(union(parts, { smoothness }), { period: [spacing, 0, spacing] })
  const dripstone = sum([noise({ frequency: [0.3, 0.035, 0.3], amplitude: 6, seed: seedOf(0) }), constant(1.5)])
  const hollow = sum([
    lattice([...crossing(spacing, 4, 0.8), sphere({ center: [0, -2, 0], radius: 10.5 })], 3),
    noise({ frequency: 0.05, amplitude: 3.2, seed: seedOf(1) }),
    noise({ frequency: [0.14, 0.3, 0.14], amplitude: 1.5, octaves: 3, seed: seedOf(2) }),
    clamp(dripstone, { min: -4, max: 0 }),
  ])
  const walls = subtraction([constant(8), hollow, lattice(crossing(spacing, 1.9, -0.3), 0)])
  const floor = sum([plane({ offset: -1.7 }), noise({ frequency: 0.16, amplitude: 0.45, octaves: 2, seed: seedOf(3) })])
  return warp(union([walls, floor], { smoothness: 0.9 }), {
    frequency: [0.016, 0, 0.016],
    amplitude: [13, 3.5, 13],
    seed: seedOf(4),
  })
}

/** A rock tower of pillars, shelves and a helix round a hollow core, after Geiss and Thompson's Cascades (2007). */
export function tower(options: { seed?: number } = {}): Density {
  const seedOf = seedsOf(options, 'tower')
  const pillar = (x: number, z: number, radius: number): Density =>
    capsule({ from: [x, -4, z], to: [x, 44, z], radius })
  const pillars = union([pillar(2, -4, 2), pillar(3, 3.5, 2.2), pillar(-4, -2, 2.1), pillar(-2.5, 4, 1.6)], {
    smoothness: 2,
  })
  const helix = twist(pillar(5.5, 0, 2), { rate: 0.3 })
  const shelved = sum([union([pillars, helix], { smoothness: 2 }), wave({ frequency: [0, 0.16, 0], amplitude: 0.8 })])
  const rock = intersection([
    subtraction([shelved, pillar(0, 0, 1.6)], { smoothness: 1 }),
    box({ center: [0, 22, 0], size: [22, 58, 22] }),
  ])
  const whole = sum([
    union([rock, plane()], { smoothness: 4 }),
    noise({ frequency: [0.25, 0.6, 0.25], amplitude: 1, octaves: 3, seed: seedOf(0) }),
  ])
  return warp(whole, { frequency: 0.07, amplitude: 2, seed: seedOf(1) })
}

/** Endless hills with overhangs, and tunnels that open in their sides. The ground at the origin is at about −2. */
export function hills(options: { seed?: number } = {}): Density {
  const seedOf = seedsOf(options, 'hills')
  const ground = sum([
    plane({ offset: -8 }),
    noise({ frequency: [0.006, 0, 0.006], amplitude: 34, octaves: 3, seed: seedOf(0) }),
    ridged({ frequency: [0.018, 0.045, 0.018], amplitude: 6, octaves: 2, seed: seedOf(1) }),
    // Steeper along y than the plane is, so that rock can lie over air.
    noise({ frequency: [0.022, 0.06, 0.022], amplitude: 19, seed: seedOf(4) }),
    noise({ frequency: 0.13, amplitude: 1, octaves: 2, seed: seedOf(2) }),
  ])
  const tunnels = warp(repeat(union(crossing(80, 3.4, -1)), { period: [80, 0, 80] }), {
    frequency: 0.02,
    amplitude: [14, 4, 14],
    seed: seedOf(3),
  })
  return subtraction([ground, tunnels], { smoothness: 2 })
}
