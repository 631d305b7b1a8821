import { parseNumber, type Vec3 } from '../schema.js'
import { parseVolume, solidValuesOf, type Volume } from '../volume/volume.js'
import { type Address, type Workspace, withWorkspace } from '../wasm/kernels.js'
import { createCaseTable } from './caseTable.js'

/**
 * An indexed triangle mesh. The cross product of a triangle's first two sides points out of the solid, as in glTF and
 * Recast. In a left-handed Babylon scene, its mesh needs a clockwise `sideOrientation`.
 */
export interface SurfaceMesh {
  positions: Float32Array
  normals: Float32Array
  indices: Uint32Array
}

/** Floats in a workspace, x fastest. */
export interface SampleGrid {
  readonly samples: Address
  readonly dims: Vec3
  readonly spacing: Vec3
  /** How many samples at each side lie outside the meshed region and only serve its normals. */
  readonly apron: number
  /** Bits 2a and 2a + 1 leave out the first and the last slice of cells along axis a. */
  readonly skippedSides?: number
}

/**
 * The surface where `volume` equals `isoValue`, in index × spacing units. Solid is above `isoValue`, or in a level
 * set below it; NaN is not solid.
 * A surface that changes each frame can `reuse` the memory of its last result, which that overwrites.
 */
export function extractSurface(volume: Volume, isoValue: number, { reuse }: { reuse?: SurfaceMesh } = {}): SurfaceMesh {
  const parsed = parseVolume(volume, 'volume')
  const { dims, spacing, kind } = parsed
  const data = solidValuesOf(parsed)
  const level = parseNumber(isoValue, 'isoValue') * (kind === 'levelSet' ? -1 : 1)
  if (Math.min(...dims) < 2) return emptyMesh()
  return withWorkspace((workspace) => {
    const samples = workspace.allocate(data.length * 4)
    new Float32Array(workspace.buffer, samples, data.length).set(data)
    return meshGrid(workspace, { samples, dims, spacing, apron: 0 }, level, reuse)
  })
}

export function emptyMesh(): SurfaceMesh {
  return { positions: new Float32Array(), normals: new Float32Array(), indices: new Uint32Array() }
}

let caseTable: Uint8Array | undefined

export function meshGrid(workspace: Workspace, grid: SampleGrid, isoValue: number, reuse?: SurfaceMesh): SurfaceMesh {
  const { kernels } = workspace
  const [sizeX, sizeY, sizeZ] = grid.dims
  const rowBytes = Math.ceil(sizeX / 16) * 2
  const signs = workspace.allocate(rowBytes * sizeY * sizeZ)
  const vertexCount = kernels.classify(grid.samples, ...grid.dims, grid.apron, isoValue, signs, rowBytes)
  if (vertexCount === 0) return emptyMesh()

  kernels.skipSides(grid.skippedSides ?? 0)
  caseTable ??= createCaseTable()
  const cases = workspace.allocate(caseTable.length)
  new Uint8Array(workspace.buffer).set(caseTable, cases)
  const vertexIds = workspace.allocate(2 * sizeX * sizeY * 12)
  const positions = workspace.allocate(vertexCount * 12)
  const normals = workspace.allocate(vertexCount * 12)
  // A vertex lies on at most four cells, and a cell has fewer triangles than vertices.
  const indices = workspace.allocate(4 * vertexCount * 12)
  const indexCount = kernels.triangulate(cases, vertexIds, positions, normals, indices, ...grid.spacing)
  /** A copy of `count` words, in the buffer of `old` if they fit. */
  function copied(address: Address, count: number, old?: ArrayBufferView): [ArrayBufferLike, number, number] {
    const words = new Uint32Array(workspace.buffer, address, count)
    if (!old || old.buffer.byteLength - old.byteOffset < words.byteLength) return [words.slice().buffer, 0, count]
    new Uint32Array(old.buffer, old.byteOffset, count).set(words)
    return [old.buffer, old.byteOffset, count]
  }
  return {
    positions: new Float32Array(...copied(positions, vertexCount * 3, reuse?.positions)),
    normals: new Float32Array(...copied(normals, vertexCount * 3, reuse?.normals)),
    indices: new Uint32Array(...copied(indices, indexCount, reuse?.indices)),
  }
}
