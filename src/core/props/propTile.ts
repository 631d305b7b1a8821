import { cellKey, scramble } from '../noise.js'

/** Props are found and streamed in cubes of this many voxels. */
export const TILE_CELLS = 32

/** Where one kind of prop grows, and how it stands. */
export interface PropRule {
  readonly on: 'floor' | 'wall' | 'ceiling' | 'any'
  readonly slope: readonly number[]
  readonly rocks: readonly string[]
  readonly biomes: readonly string[]
  readonly spacing: number
  readonly size: readonly number[]
  readonly clumping: number
  readonly align: number
  /** How far it may lean at random, as a tangent. */
  readonly lean: number
  readonly seed: number
}

/** The props of one rule in one tile. */
export interface FoundProps {
  /** Whole numbers below 2^53. */
  readonly ids: Float64Array
  /** Sixteen floats each, in Babylon's order, from a prop's space to the terrain's less the tile's lowest corner. */
  readonly matrices: Float32Array
  /** Four floats each: the ground's normal, and a random number in 0–1. */
  readonly traits: Float32Array
}

/** A stream of random numbers in 0–1. */
export function randomsFrom(key: number): () => number {
  let count = 0
  return () => (scramble(scramble(cellKey(key, count++, 0, 1))) >>> 0) / 2 ** 32
}

/** A seed for something that has a name. */
export function seedOf(name: string, seed: number): number {
  return [...name].reduce((hash, letter) => scramble(cellKey(hash, letter.charCodeAt(0), 0, 2)), seed | 0)
}
