import type { Vec3 } from '../schema.js'
import { withWorkspace } from '../wasm/kernels.js'
import type { Density } from './density.js'
import type { DensityField } from './field.js'
import { compileDensity } from './operations.js'
import { meshGrid, type SurfaceMesh } from './surface.js'

/** Cells along each side of a chunk. */
export const CHUNK_CELLS = 32
/** One more sample all round gives neighbouring chunks the same normals where they meet. */
const APRON = 1
const SIDE = CHUNK_CELLS + 1 + 2 * APRON

export interface ChunkRequest {
  readonly density: Density
  readonly voxelSize: number
  /** The chunk's place in the grid of chunks. */
  readonly index: Vec3
}

/** False where the chunk is certainly all rock or all air. */
export function mayHoldSurface(field: DensityField, index: Vec3, voxelSize: number): boolean {
  const size = CHUNK_CELLS * voxelSize
  const [min, max] = field.range(index.map((place) => [place * size, (place + 1) * size]))
  return min <= 0 && max > 0
}

/** The chunk's surface, with positions measured from its lowest corner. */
export function meshChunk({ density, voxelSize, index }: ChunkRequest): SurfaceMesh {
  const field = compileDensity(density)
  const coordinate = (axis: number, sample: number): number => (index[axis] * CHUNK_CELLS + sample - APRON) * voxelSize
  return withWorkspace((workspace) => {
    // One slice at a time, so that the intermediate arrays stay in the processor's cache.
    const bytes = SIDE * SIDE * 4
    const samples = workspace.allocate(bytes * SIDE)
    const points: Vec3 = [workspace.allocate(bytes), workspace.allocate(bytes), workspace.allocate(bytes)]
    const xs = new Float32Array(workspace.buffer, points[0], SIDE * SIDE)
    const ys = new Float32Array(workspace.buffer, points[1], SIDE * SIDE)
    for (let i = 0; i < SIDE * SIDE; i++) {
      xs[i] = coordinate(0, i % SIDE)
      ys[i] = coordinate(1, Math.floor(i / SIDE))
    }
    for (let z = 0; z < SIDE; z++) {
      workspace.kernels.fill(points[2], bytes, coordinate(2, z))
      field.fill(samples + z * bytes, { workspace, bytes, points })
    }
    const spacing: Vec3 = [voxelSize, voxelSize, voxelSize]
    return meshGrid(workspace, { samples, dims: [SIDE, SIDE, SIDE], spacing, apron: APRON }, 0)
  })
}
