import type { Vec3 } from '../../schema.js'
import type { Address, Workspace } from '../../wasm/kernels.js'

export type Interval = readonly [min: number, max: number]
/** The extent of a region along x, y and z. */
export type Box = readonly Interval[]

/** Points in a workspace, as one array per axis. */
export interface Batch {
  readonly workspace: Workspace
  /** The size of each axis's array, in bytes. */
  readonly bytes: number
  readonly points: Vec3
}

/** A density, ready to evaluate in the three ways that terrain needs. */
export interface DensityField {
  /** The value at one point. This is the reference that `range` and `fill` must agree with. */
  at(x: number, y: number, z: number): number
  /** Bounds that hold everywhere in `box`. */
  range(box: Box): Interval
  /** Writes the value at every point of `batch` to `out`, with SIMD. */
  fill(out: Address, batch: Batch): void
}

/** Adds `at` of every point to `out`, one at a time. */
export function addEach(out: Address, { workspace: { buffer }, bytes, points }: Batch, at: DensityField['at']): void {
  const [values, xs, ys, zs] = [out, ...points].map((address) => new Float32Array(buffer, address, bytes / 4))
  for (let i = 0; i < values.length; i++) values[i] += at(xs[i], ys[i], zs[i])
}

/** A field that has no SIMD form. */
export function plainField(at: DensityField['at'], range: DensityField['range']): DensityField {
  return {
    at,
    range,
    fill(out, batch) {
      batch.workspace.kernels.fill(out, batch.bytes, 0)
      addEach(out, batch, at)
    },
  }
}

/** The range of a function that changes by at most 1 per unit moved. */
export function distanceRange(at: DensityField['at'], [[x0, x1], [y0, y1], [z0, z1]]: Box): Interval {
  const [middle, reach] = [at((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2), Math.hypot(x1 - x0, y1 - y0, z1 - z0) / 2]
  return [middle - reach, middle + reach]
}

export function overlaps(a: Box, b: Box): boolean {
  for (let axis = 0; axis < a.length; axis++) if (!(a[axis][0] <= b[axis][1] && a[axis][1] >= b[axis][0])) return false
  return true
}

export function isInBox(point: Vec3, box: Box): boolean {
  return box.every(([min, max], axis) => point[axis] >= min && point[axis] <= max)
}

export function grown(box: Box, margin: number): Box {
  return box.map(([min, max]) => [min - margin, max + margin])
}

export function cornersOf([xs, ys, zs]: Box): Vec3[] {
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])))
}

export function boxAround(points: readonly Vec3[]): Box {
  return [0, 1, 2].map((axis) => [
    Math.min(...points.map((each) => each[axis])),
    Math.max(...points.map((each) => each[axis])),
  ])
}
