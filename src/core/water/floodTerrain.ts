import { entryOf } from '../collections.js'
import type { Density } from '../terrain/density/density.js'
import { compileDensity } from '../terrain/density/operations.js'
import { blockKey, Deltas, type PackedDeltas } from '../terrain/edits/deltas.js'
import { sampleLattice } from '../terrain/lattice.js'
import { type Flood, floodFill, type Pouring } from './flood.js'
import { type Sheet, sheetOf } from './sheet.js'

export interface FloodRequest extends Pouring {
  readonly density: Density
  readonly voxelSize: number
  readonly deltas: PackedDeltas
}

/** Floods a terrain, which is sampled in blocks of 8³ as the water reaches them. */
export function floodTerrain({ density, voxelSize, deltas, ...pouring }: FloodRequest): { flood: Flood; sheet: Sheet } {
  const field = new Deltas(voxelSize, deltas).over(compileDensity(density))
  const stride = Math.round(pouring.cell / voxelSize)
  const blocks = new Map<number, Float32Array>()
  const flood = floodFill((x, y, z) => {
    const block = entryOf(blocks, blockKey(x >> 3, y >> 3, z >> 3), () =>
      sampleLattice(field, {
        first: [(x & ~7) * stride, (y & ~7) * stride, (z & ~7) * stride],
        dims: [8, 8, 8],
        stride,
        voxelSize,
      }),
    )
    return block[((z & 7) << 6) | ((y & 7) << 3) | (x & 7)]
  }, pouring)
  return { flood, sheet: sheetOf(flood) }
}
