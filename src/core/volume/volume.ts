import { FieldError, isObject, mismatch, parseNumber, type Vec3, vector } from '../schema.js'

export type VoxelArray =
  | Uint8Array
  | Uint8ClampedArray
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array

/** A grid of values. */
export interface Volume {
  dims: Vec3
  /** The distance between voxels along each axis of the grid. */
  spacing: Vec3
  /** Real (scaled) values in stored order, x fastest. */
  data: VoxelArray
  /**
   * The direction of each axis of the grid in a right-handed space, which is RAS for a medical file.
   * Without it the grid's axes are the entity's own.
   */
  orientation?: [Vec3, Vec3, Vec3]
}

/** Checks a volume, and returns it with its defaults filled in and the same `data`. */
export function parseVolume(value: unknown, path: string): Volume {
  if (!isObject(value) || !('dims' in value)) {
    throw mismatch(path, 'a volume, { dims, spacing, data }, such as readVolume gives', value)
  }
  const dims = vector(undefined, { whole: true, min: 1 }).parse(value.dims, `${path}.dims`)
  const spacing = vector(undefined, { above: 0 }).parse(value.spacing ?? [1, 1, 1], `${path}.spacing`)
  const data = parseVoxels(value.data, `${path}.data`)
  const count = dims[0] * dims[1] * dims[2]
  if (data.length !== count) {
    throw new FieldError(`${path}.data`, `must hold ${dims.join(' × ')} = ${count} values, got ${data.length}`)
  }
  if (value.orientation === undefined) return { dims, spacing, data }
  return { dims, spacing, data, orientation: parseOrientation(value.orientation, `${path}.orientation`) }
}

function parseVoxels(value: unknown, path: string): VoxelArray {
  if (Array.isArray(value)) {
    return Float32Array.from(value, (voxel, i) => (Number.isNaN(voxel) ? voxel : parseNumber(voxel, `${path}[${i}]`)))
  }
  if (!ArrayBuffer.isView(value) || typeof (value as Uint8Array)[0] !== 'number') {
    throw mismatch(path, 'a typed array of numbers', value)
  }
  return value as VoxelArray
}

function parseOrientation(value: unknown, path: string): [Vec3, Vec3, Vec3] {
  if (!Array.isArray(value) || value.length !== 3) throw mismatch(path, 'three directions', value)
  const orientation = orientationOf(value.map((axis, i) => vector().parse(axis, `${path}[${i}]`)))
  if (!orientation) throw new FieldError(path, 'must not have its three directions in one plane')
  return orientation
}

/** The three axes made unit length, or undefined if they do not span space. */
export function orientationOf(axes: readonly (readonly number[])[]): [Vec3, Vec3, Vec3] | undefined {
  const [a, b, c] = axes.map((axis) => axis.map((part) => part / Math.hypot(...axis) + 0) as Vec3)
  const determinant = a.reduce(
    (sum, part, i) => sum + part * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
    0,
  )
  return Math.abs(determinant) > 1e-6 ? [a, b, c] : undefined
}
