import type { Vec3 } from '../../schema.js'
import { forEachPage } from '../atlas.js'
import { BRICK_CELLS } from '../pyramid.js'
import { SPLAT, type SplatModel } from '../splatModel.js'
import { BRICK_STATS } from './brickStats.js'

/** Cubes of `side` voxels, x fastest. Each is 1 if anything in it shows. */
export interface Occupancy {
  readonly dims: Vec3
  readonly side: number
  readonly cells: Uint8Array
}

/**
 * Where a model's finest level shows, in cells of half a page, or in larger ones if those would be more than `mostCells`
 * along a side. `stats` are from `brickStatsOf`, and `isVisible` takes shares of the range.
 */
export function occupancyOf(
  { dims: voxels, levels, splats }: SplatModel,
  stats: Float32Array,
  isVisible: (min: number, max: number) => boolean,
  mostCells: number,
): Occupancy {
  let side = (BRICK_CELLS / 2) << levels[0]
  while (side * mostCells < Math.max(...voxels) - 1) side *= 2
  const dims = voxels.map((count) => Math.max(Math.ceil((count - 1) / side), 1)) as Vec3
  const cells = new Uint8Array(dims[0] * dims[1] * dims[2])
  const mark = (cell: number): void => {
    cells[cell] = 1
  }
  const cube = [0, 0, 0]
  for (let at = 0, own = 0; at < splats.length; at += SPLAT.stride, own += BRICK_STATS.stride) {
    if (!splats[at + SPLAT.isLeaf] || !isVisible(splats[at + SPLAT.min], splats[at + SPLAT.max])) continue
    // An octant is 2^rise cells wide.
    const rise = Math.log2(((BRICK_CELLS / 2) << splats[at + SPLAT.level]) / side)
    for (let octant = 0; octant < 8; octant++) {
      const range = own + BRICK_STATS.octants + 2 * octant
      if (!isVisible(stats[range], stats[range + 1])) continue
      for (let axis = 0; axis < 3; axis++)
        cube[axis] = (2 * splats[at + SPLAT.page + axis] + ((octant >> axis) & 1)) >> Math.max(-rise, 0)
      forEachPage(dims, cube, Math.max(rise, 0), mark)
    }
  }
  return { dims, side, cells }
}

/** The same in cells of twice the side. */
export function coarser({ dims: fine, side, cells: fineCells }: Occupancy): Occupancy {
  const dims = fine.map((count) => Math.ceil(count / 2)) as Vec3
  const cells = new Uint8Array(dims[0] * dims[1] * dims[2])
  for (let z = 0, cell = 0; z < fine[2]; z++) {
    for (let y = 0; y < fine[1]; y++) {
      for (let x = 0; x < fine[0]; x++) cells[((z >> 1) * dims[1] + (y >> 1)) * dims[0] + (x >> 1)] |= fineCells[cell++]
    }
  }
  return { dims, side: 2 * side, cells }
}
