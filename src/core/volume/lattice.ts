// Where a volume's voxels lie in its file's space.

import type { Vec3 } from '../schema.js'
import { add, cross, dot } from '../vector.js'
import type { Volume } from './volume.js'

export type Lattice = Pick<Volume, 'spacing' | 'orientation' | 'origin'>
export type VoxelBox = Lattice & Pick<Volume, 'dims'>

const AXES: [Vec3, Vec3, Vec3] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

export function boxOf({ dims, spacing, orientation, origin }: VoxelBox): VoxelBox {
  return { dims, spacing, ...(orientation && { orientation }), ...(origin && { origin }) }
}

export function longestSideOf({ dims, spacing }: VoxelBox): number {
  return Math.max(...dims.map((count, axis) => count * spacing[axis]))
}

export function pointAt({ spacing, orientation = AXES, origin = [0, 0, 0] }: Lattice, voxel: readonly number[]): Vec3 {
  return orientation.reduce((point, axis, i) => add(point, axis, voxel[i] * spacing[i]), origin)
}

export function voxelAt({ spacing, orientation = AXES, origin = [0, 0, 0] }: Lattice, point: Vec3): Vec3 {
  const offset = add(point, origin, -1)
  return orientation.map((axis, i) => {
    const normal = cross(orientation[(i + 1) % 3], orientation[(i + 2) % 3])
    return dot(offset, normal) / dot(axis, normal) / spacing[i]
  }) as Vec3
}

export function centerOf(box: VoxelBox): Vec3 {
  return pointAt(
    box,
    box.dims.map((count) => (count - 1) / 2),
  )
}

/** The places of a box's eight corner voxels. */
export function cornersOf(box: VoxelBox): Vec3[] {
  return Array.from({ length: 8 }, (_, corner) =>
    pointAt(
      box,
      box.dims.map((count, axis) => ((corner >> axis) & 1) * (count - 1)),
    ),
  )
}

/** The voxel of `lattice` that is the first of `other`, if all the voxels of the two coincide. */
export function offsetIn(lattice: Lattice, other: Lattice): Vec3 | undefined {
  const first = voxelAt(lattice, pointAt(other, [0, 0, 0])).map((part) => Math.round(part) + 0) as Vec3
  const coincides = (voxel: Vec3): boolean =>
    voxelAt(lattice, pointAt(other, voxel)).every((part, axis) => Math.abs(part - first[axis] - voxel[axis]) < 0.02)
  return AXES.every((axis) => coincides(add([0, 0, 0], axis, 256))) && coincides([0, 0, 0]) ? first : undefined
}

/** The least box on a lattice that holds these boxes. */
export function enclosing(lattice: Lattice, boxes: readonly VoxelBox[]): VoxelBox {
  const voxels = boxes.flatMap(cornersOf).map((corner) => voxelAt(lattice, corner))
  const [first, last] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) => Math.round(voxels.reduce((best, voxel) => pick(best, voxel[axis]), voxels[0][axis]))),
  )
  const dims = last.map((part, axis) => part - first[axis] + 1) as Vec3
  return boxOf({ ...lattice, dims, origin: pointAt(lattice, first) })
}

/** The box round all the frames that have an origin; if none has, the first one's own. */
export function commonBoxOf(frames: readonly VoxelBox[]): VoxelBox {
  const placed = frames.filter(({ origin }) => origin)
  return placed.length > 1 ? enclosing(placed[0], placed) : boxOf(placed[0] ?? frames[0])
}
