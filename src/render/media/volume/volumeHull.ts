import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { boundaryOf } from '../../../core/volume/bounds/boundary.js'
import { coarser, occupancyOf } from '../../../core/volume/bounds/occupancy.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import type { BoundingHull, HullLevel } from '../../passes/hull/hullLevels.js'
import type { BrickAtlas } from './volumeTextures.js'

/** The cells along the longest side of the tightest level, and of the loosest. */
const MOST_CELLS = 64
const FEWEST_CELLS = 8
/** A level that holds more than this share of what the next looser one does is not worth its triangles. */
const FULLEST = 0.9

/** Triangles round the parts of a volume that show, at which its rays start and end. */
export class VolumeHull {
  /** Unset where the volume is too full for one to help, or has no room for one. */
  readonly hull?: BoundingHull
  readonly bytes: number = 0

  constructor(
    engine: AbstractEngine,
    { model, stats }: BrickAtlas,
    isVisible: (min: number, max: number) => boolean,
    mostBytes: number,
  ) {
    const { dims, spacing } = model
    const longest = Math.max(...dims.map((count, axis) => count * spacing[axis]))
    const grids = [occupancyOf(model, stats, isVisible, MOST_CELLS)]
    while (Math.max(...grids[0].dims) > FEWEST_CELLS) grids.unshift(coarser(grids[0]))
    const levels: HullLevel[] = []
    let looserShare = 1
    for (const grid of grids) {
      const share = grid.cells.reduce((sum, cell) => sum + cell, 0) / grid.cells.length
      if (share === 0 || share > FULLEST * looserShare) continue
      // The outer cells reach to the volume's sides, which are half a voxel beyond its outer voxels.
      const { positions, indices } = boundaryOf(grid, (plane, axis) => {
        const voxel = plane === 0 ? -0.5 : plane === grid.dims[axis] ? dims[axis] - 0.5 : plane * grid.side
        return ((voxel - (dims[axis] - 1) / 2) * spacing[axis]) / longest
      })
      if (this.bytes + positions.byteLength + indices.byteLength > mostBytes) break
      const buffers = new TriangleBuffers(engine, { position: [positions, 3] }, indices)
      levels.unshift({ buffers, triangleCount: indices.length / 3 })
      this.bytes += buffers.bytes
      looserShare = share
    }
    if (levels.length > 0) this.hull = { buffers: levels[levels.length - 1].buffers, thickness: 0, levels }
  }

  dispose(): void {
    for (const { buffers } of this.hull?.levels ?? []) buffers.dispose()
  }
}
