import type { Vec3 } from '../schema.js'
import { add, scaled } from '../vector.js'
import { withWorkspace } from '../wasm/kernels.js'
import type { Density } from './density/density.js'
import type { Box, DensityField } from './density/field.js'
import { grown } from './density/field.js'
import { compileDensity } from './density/operations.js'
import type { PackedDeltas } from './edits/deltas.js'
import { Deltas } from './edits/deltas.js'
import type { Lattice } from './lattice.js'
import { fillLattice } from './lattice.js'
import type { ChunkPlace } from './layout.js'
import { CHUNK_CELLS, chunkBox } from './layout.js'
import { OCCLUSION_REACH, occlusionOf } from './occlusion.js'
import { type ChunkInterior, interiorOf } from './portals.js'
import type { PackedPaint } from './rocks/paint.js'
import { rockFieldOf } from './rocks/rockField.js'
import type { RockLayout } from './rocks/rockLayout.js'
import { type VertexRocks, withRocks } from './rocks/vertexRocks.js'
import { meshSeams, seamSidesOf } from './seams.js'
import type { SurfaceMesh } from './surface.js'
import { meshGrid } from './surface.js'

/** One more sample all round gives neighbouring chunks the same normals where they meet. */
const APRON = 1

export interface ChunkRequest extends ChunkPlace {
  readonly density: Density
  readonly voxelSize: number
  /** The blocks of edits that affect the chunk. */
  readonly deltas?: PackedDeltas
  readonly rocks?: RockLayout
  readonly paint?: PackedPaint
}

export interface ChunkMesh extends SurfaceMesh {
  /** RGBA for each vertex: its ambient occlusion. */
  colors: Float32Array
  interior: ChunkInterior
  /** Only if the terrain has more than one. */
  rocks?: VertexRocks
}

/** The boxes within which a change of density affects a chunk's triangles (`shape`) and its ambient occlusion. */
export interface ChunkReach {
  readonly shape: Box
  readonly occlusion: Box
}

export function reachOfChunk(place: ChunkPlace, voxelSize: number): ChunkReach {
  const [box, cell] = [chunkBox(place, voxelSize), 2 ** place.level * voxelSize]
  return { shape: grown(box, APRON * cell), occlusion: grown(box, OCCLUSION_REACH * cell) }
}

/** The chunk's surface, with positions measured from its lowest corner. */
export function meshChunk(request: ChunkRequest): ChunkMesh {
  const { density, voxelSize, rocks, level, index, finer } = request
  const deltas = new Deltas(voxelSize, request.deltas)
  const field = deltas.over(compileDensity(density))
  const lattice = { first: scaled(index, CHUNK_CELLS * 2 ** level), stride: 2 ** level, voxelSize }
  const mesh = withCube(field, lattice, CHUNK_CELLS, seamSidesOf(finer), (inner, samples) => {
    // Meshing the seams may grow the workspace, which would detach the samples.
    const values = finer === 0 ? samples : samples.slice()
    const surface = finer === 0 ? inner : joined(inner, meshSeams(field, lattice, values, finer))
    const interior = interiorOf(surface.positions, { values, apron: APRON }, 2 ** level * voxelSize, level === 0)
    return { ...surface, interior }
  })
  if (mesh.indices.length === 0) return { ...mesh, colors: new Float32Array() }
  const shaded = { ...mesh, colors: occlusionOf(mesh, field, lattice) }
  if (!rocks || rocks.names.length === 1) return shaded
  const corner = scaled(lattice.first, voxelSize)
  return withRocks(shaded, rockFieldOf({ ...request, rocks }), deltas, corner, lattice.stride * voxelSize)
}

/** The surface in a cube of cells, with positions measured from its lowest corner. */
export function meshCube(field: DensityField, lattice: Omit<Lattice, 'dims'>, cells: number): SurfaceMesh {
  return withCube(field, lattice, cells, 0, (surface) => surface)
}

/** Meshes a cube. Its samples are good only while `use` runs. */
function withCube<T>(
  field: DensityField,
  lattice: Omit<Lattice, 'dims'>,
  cells: number,
  skippedSides: number,
  use: (surface: SurfaceMesh, samples: Float32Array) => T,
): T {
  const { first, stride, voxelSize } = lattice
  const side = cells + 1 + 2 * APRON
  const dims: Vec3 = [side, side, side]
  return withWorkspace((workspace) => {
    const samples = fillLattice(workspace, field, { ...lattice, first: add(first, [1, 1, 1], -APRON * stride), dims })
    const inner = meshGrid(
      workspace,
      { samples, dims, spacing: scaled([1, 1, 1], stride * voxelSize), apron: APRON, skippedSides },
      0,
    )
    return use(inner, new Float32Array(workspace.buffer, samples, side ** 3))
  })
}

function joined(first: SurfaceMesh, second: SurfaceMesh): SurfaceMesh {
  const both = <T extends Float32Array | Uint32Array>(Kind: new (length: number) => T, a: T, b: T): T => {
    const whole = new Kind(a.length + b.length)
    whole.set(a)
    whole.set(b, a.length)
    return whole
  }
  return {
    positions: both<Float32Array>(Float32Array, first.positions, second.positions),
    normals: both<Float32Array>(Float32Array, first.normals, second.normals),
    indices: both<Uint32Array>(
      Uint32Array,
      first.indices,
      second.indices.map((vertex) => vertex + first.positions.length / 3),
    ),
  }
}
