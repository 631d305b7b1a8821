import { cellKey, scramble } from './noise.js'
import { mix, smoothstep } from './scalar.js'

/** The second octave's rate. It is no whole number, so that the two never pause together. */
const FLUTTER = 2.37

/**
 * What a flame's brightness is multiplied by: 1 + depth × (2 n(phase) + n(2.37 phase)) / 3, where n is value noise in
 * [-1, 1] with one feature per unit. It averages 1, and stays within 1 ± depth.
 */
export function flickerAt(phase: number, depth: number, seed: number): number {
  return 1 + (depth * (2 * valueNoise(phase, 0, seed) + valueNoise(FLUTTER * phase, 1, seed))) / 3
}

function valueNoise(phase: number, octave: number, seed: number): number {
  // Each seed has its own beat, or all flames would turn at the same moments.
  const shifted = phase + hashOf(0, octave, 1, seed)
  const cell = Math.floor(shifted)
  return mix(hashOf(cell, octave, 0, seed), hashOf(cell + 1, octave, 0, seed), smoothstep(0, 1, shifted - cell))
}

/** Uniform in [-1, 1). */
function hashOf(i: number, j: number, k: number, seed: number): number {
  return scramble(scramble(cellKey(i, j, k, seed))) / 2 ** 31
}
