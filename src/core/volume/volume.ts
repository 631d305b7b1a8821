import { choice, FieldError, isObject, mismatch, parseNumber, type Vec3, vector } from '../schema.js'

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
  /** Where the first voxel lies in its file's space. Frames that have one are lined up by it. */
  origin?: Vec3
  /** Three values for each voxel: a vector, or a colour. White is 1 in floats, and the largest value in whole numbers. */
  rgb?: VoxelArray
  /** A second value for each voxel, which makes it glow. */
  temperature?: VoxelArray
  /** How it is best shown: as smoke, as the surface where its values pass 0 and are negative inside, or as numbered parts. */
  kind?: 'fog' | 'levelSet' | 'labels'
}

export const VOLUME_KINDS = ['fog', 'levelSet', 'labels'] as const

/** Checks a volume, and returns it with its defaults filled in and the same `data`. */
export function parseVolume(value: unknown, path: string): Volume {
  if (!isObject(value) || !('dims' in value)) {
    throw mismatch(path, 'a volume, { dims, spacing, data }, such as readVolume gives', value)
  }
  const dims = vector(undefined, { whole: true, min: 1 }).parse(value.dims, `${path}.dims`)
  const spacing = vector(undefined, { above: 0 }).parse(value.spacing ?? [1, 1, 1], `${path}.spacing`)
  const channel = (name: string, each: number): VoxelArray => {
    const values = parseVoxels(value[name], `${path}.${name}`)
    const sizes = each > 1 ? [...dims, each] : dims
    const count = sizes.reduce((product, size) => product * size)
    if (values.length === count) return values
    throw new FieldError(`${path}.${name}`, `must hold ${sizes.join(' × ')} = ${count} values, got ${values.length}`)
  }
  const volume: Volume = { dims, spacing, data: channel('data', 1) }
  if (value.orientation !== undefined) volume.orientation = parseOrientation(value.orientation, `${path}.orientation`)
  if (value.origin !== undefined) volume.origin = vector().parse(value.origin, `${path}.origin`)
  if (value.rgb !== undefined) volume.rgb = channel('rgb', 3)
  if (value.temperature !== undefined) volume.temperature = channel('temperature', 1)
  if (value.kind !== undefined) volume.kind = choice(VOLUME_KINDS).parse(value.kind, `${path}.kind`)
  return volume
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

/** A volume's values with those of a level set negated, so that they are highest inside. */
export function solidValuesOf({ data, kind }: Volume): VoxelArray {
  return kind === 'levelSet' ? new Float32Array(data).map((distance) => -distance) : data
}
