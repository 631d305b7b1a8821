import type { Vec3 } from '../schema.js'
import type { Address, Workspace } from '../wasm/kernels.js'

export type Interval = readonly [min: number, max: number]
/** The extent of a region along x, y and z. */
export type Box = readonly Interval[]

/** Points in a workspace, as one array per axis. */
export interface Batch {
  readonly workspace: Workspace
  /** The size of each array. */
  readonly bytes: number
  readonly points: Vec3
}

/** A density, ready to evaluate in the three ways that terrain needs. */
export interface DensityField {
  /** The value at one point. This form defines the other two. */
  at(x: number, y: number, z: number): number
  /** Bounds that hold everywhere in `box`. */
  range(box: Box): Interval
  /** Writes the value at every point of `batch` to `out`, with SIMD. */
  fill(out: Address, batch: Batch): void
}
