import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import { add } from '../vector.js'
import type { DensityField } from './density/field.js'
import type { Lattice } from './lattice.js'
import { sampleLattice, trilinear } from './lattice.js'
import { CHUNK_CELLS } from './layout.js'
import type { SurfaceMesh } from './surface.js'

/** Cells between the samples of the occupancy grid, which holds the local share of rock in 0–1. */
const STRIDE = 4
/** Samples beyond the chunk on each side. */
const BORDER = 2
/** How far occlusion reaches beyond a chunk, in its cells. */
export const OCCLUSION_REACH = STRIDE * BORDER
const SIDE = CHUNK_CELLS / STRIDE + 1 + 2 * BORDER
/** The blurred occupancy one sample above open, level ground, which counts as unoccluded. */
const OPEN_OCCUPANCY = 0.17
const DARKEST = 0.3

/** Ambient occlusion as RGBA vertex colours, from the blurred occupancy one sample along each vertex's normal. */
export function occlusionOf(
  { positions, normals }: SurfaceMesh,
  field: DensityField,
  { first, stride, voxelSize }: Omit<Lattice, 'dims'>,
): Float32Array {
  const dims: Vec3 = [SIDE, SIDE, SIDE]
  const spacing = STRIDE * stride * voxelSize
  let occupancy = sampleLattice(field, {
    first: add(first, [1, 1, 1], -OCCLUSION_REACH * stride),
    dims,
    stride: STRIDE * stride,
    voxelSize,
  })
  for (let i = 0; i < occupancy.length; i++) occupancy[i] = clamp(0.5 + occupancy[i] / (2 * spacing), 0, 1)
  // A separable box blur. It is wrong at the grid's border, but those samples are not read afterwards.
  for (const step of [1, SIDE, SIDE * SIDE]) {
    const sharp = occupancy
    occupancy = new Float32Array(sharp.length)
    for (let i = step; i < sharp.length - step; i++) occupancy[i] = (sharp[i - step] + sharp[i] + sharp[i + step]) / 3
  }
  const colors = new Float32Array((4 * positions.length) / 3)
  for (let i = 0, at = 0; i < positions.length; i += 3, at += 4) {
    const nearOccupancy = trilinear(
      occupancy,
      dims,
      BORDER + positions[i] / spacing + normals[i],
      BORDER + positions[i + 1] / spacing + normals[i + 1],
      BORDER + positions[i + 2] / spacing + normals[i + 2],
    )
    colors[at] = colors[at + 1] = colors[at + 2] = clamp(1 - 2.2 * (nearOccupancy - OPEN_OCCUPANCY), DARKEST, 1)
    colors[at + 3] = 1
  }
  return colors
}
