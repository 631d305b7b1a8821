import type { Box } from '../density/field.js'
import type { PackedDeltas } from '../edits/deltas.js'
import { Deltas } from '../edits/deltas.js'

/** How many voxels beyond its border a paint's distance is stored. */
export const PAINT_MARGIN = 3

/** The blocks of each painted rock, by its name. */
export type PackedPaint = readonly (readonly [rock: string, blocks: PackedDeltas])[]

/**
 * Where edits have changed the rock. A rock's layer holds the signed distance into its paint plus `PAINT_MARGIN` voxels,
 * so 0 is unpainted. No two rocks' paints overlap.
 */
export class Paint {
  readonly voxelSize: number
  readonly layers = new Map<string, Deltas>()

  constructor(voxelSize: number, packed: PackedPaint = []) {
    this.voxelSize = voxelSize
    for (const [rock, blocks] of packed) this.layers.set(rock, new Deltas(voxelSize, blocks))
  }

  layerOf(rock: string): Deltas {
    const layer = this.layers.get(rock) ?? new Deltas(this.voxelSize)
    this.layers.set(rock, layer)
    return layer
  }

  pack(box: Box): PackedPaint {
    return [...this.layers]
      .map(([rock, layer]) => [rock, layer.pack(box)] as const)
      .filter(([, { keys }]) => keys.length > 0)
  }
}
