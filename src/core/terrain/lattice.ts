import { clamp, mix } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Address, Workspace } from '../wasm/kernels.js'
import { withWorkspace } from '../wasm/kernels.js'
import type { DensityField } from './density/field.js'

/** Samples at whole multiples of the voxel size, so that whatever asks for one gets the very same value. */
export interface Lattice {
  /** The first sample, in voxels. */
  readonly first: Vec3
  readonly dims: Vec3
  /** Voxels from one sample to the next. */
  readonly stride: number
  readonly voxelSize: number
}

/** Points are evaluated about this many at a time, so that the intermediate arrays stay in the processor's cache. */
const BATCH = 1500

/** Writes a field's samples to new memory in the workspace, x fastest. */
export function fillLattice(
  workspace: Workspace,
  field: DensityField,
  { first, dims, stride, voxelSize }: Lattice,
): Address {
  const area = dims[0] * dims[1]
  const slices = clamp(Math.floor(BATCH / area), 1, dims[2])
  const samples = workspace.allocate(4 * area * dims[2])
  workspace.scoped(() => {
    const points = [0, 1, 2].map(() => workspace.allocate(4 * area * slices)) as Vec3
    const [xs, ys] = points.map((address) => new Float32Array(workspace.buffer, address, area * slices))
    for (let row = 0, at = 0; row < dims[1] * slices; row++) {
      for (let x = 0; x < dims[0]; x++, at++) {
        xs[at] = (first[0] + x * stride) * voxelSize
        ys[at] = (first[1] + (row % dims[1]) * stride) * voxelSize
      }
    }
    for (let z = 0; z < dims[2]; z += slices) {
      const count = Math.min(slices, dims[2] - z)
      for (let i = 0; i < count; i++)
        workspace.kernels.fill(points[2] + 4 * area * i, 4 * area, (first[2] + (z + i) * stride) * voxelSize)
      field.fill(samples + 4 * area * z, { workspace, bytes: 4 * area * count, points })
    }
  })
  return samples
}

export function sampleLattice(field: DensityField, lattice: Lattice): Float32Array {
  const [width, height, depth] = lattice.dims
  return withWorkspace((workspace) => {
    const samples = fillLattice(workspace, field, lattice)
    return new Float32Array(workspace.buffer, samples, width * height * depth).slice()
  })
}

/** Interpolates a grid at a position in sample indices, clamped to the grid's border. */
export function trilinear(
  data: ArrayLike<number>,
  [width, height, depth]: readonly number[],
  x: number,
  y: number,
  z: number,
): number {
  const u = clamp(x, 0, width - 1)
  const v = clamp(y, 0, height - 1)
  const w = clamp(z, 0, depth - 1)
  const at = ((w | 0) * height + (v | 0)) * width + (u | 0)
  const right = u < width - 1 ? 1 : 0
  const up = v < height - 1 ? width : 0
  const back = w < depth - 1 ? at + width * height : at
  const across = u - (u | 0)
  const near = mix(
    mix(data[at], data[at + right], across),
    mix(data[at + up], data[at + up + right], across),
    v - (v | 0),
  )
  const far = mix(
    mix(data[back], data[back + right], across),
    mix(data[back + up], data[back + up + right], across),
    v - (v | 0),
  )
  return mix(near, far, w - (w | 0))
}
