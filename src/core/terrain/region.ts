import type { Vec3 } from '../schema.js'
import { FieldError, record, vector } from '../schema.js'
import { add, cross, dot, normalized } from '../vector.js'
import type { DensityField } from './density/field.js'
import { boxAround, cornersOf } from './density/field.js'
import { sampleLattice } from './lattice.js'
import type { TerrainSpace } from './space.js'
import type { SurfaceMesh } from './surface.js'
import { extractSurface } from './surface.js'

const MAX_SAMPLES = 2 ** 26

/** One mesh at full detail of all the cells that touch a box. The box and the mesh are in the world. */
export function meshRegion(
  field: DensityField,
  voxelSize: number,
  region: unknown,
  space: TerrainSpace<unknown>,
): SurfaceMesh {
  const { min, max } = record({ min: vector(), max: vector() }).parse(region, 'region')
  const box = boxAround(cornersOf(boxAround([min, max])).map(space.toTerrain))
  const first = box.map(([start]) => Math.floor(start / voxelSize)) as Vec3
  const dims = box.map(([, end], axis) => Math.ceil(end / voxelSize) - first[axis] + 1) as Vec3
  if (dims[0] * dims[1] * dims[2] > MAX_SAMPLES)
    throw new FieldError('region', `spans ${dims.join(' × ')} voxels, more than ${MAX_SAMPLES}: take it in parts`)
  const data = sampleLattice(field, { first, dims, stride: 1, voxelSize })
  const { positions, normals, indices } = extractSurface({ dims, spacing: [voxelSize, voxelSize, voxelSize], data }, 0)

  const origin = space.toWorld([0, 0, 0])
  const [x, y, z] = [0, 1, 2].map((axis) => add(space.toWorld([0, 0, 0].with(axis, 1) as Vec3), origin, -1))
  const [cofactors, handedness] = [[cross(y, z), cross(z, x), cross(x, y)], Math.sign(dot(x, cross(y, z)))]
  for (let i = 0; i < positions.length; i += 3) {
    positions.set(space.toWorld(add([positions[i], positions[i + 1], positions[i + 2]], first, voxelSize)), i)
    normals.set(
      normalized(cofactors.reduce((sum, row, axis) => add(sum, row, handedness * normals[i + axis]), [0, 0, 0])),
      i,
    )
  }
  return { positions, normals, indices: handedness < 0 ? indices.reverse() : indices }
}
