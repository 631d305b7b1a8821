import type { Vec3 } from '../schema.js'

/** Triangles whose positions are in grid coordinates: sample (i, j, k) is at (i, j, k). */
export interface GridMesh {
  readonly dims: Vec3
  readonly positions: Float32Array
  readonly indices: Uint32Array
}

/** The first sample at or after the lowest of three coordinates, less `margin`. */
export function firstSample(a: number, b: number, c: number, margin: number): number {
  return Math.max(Math.ceil(Math.min(a, b, c) - margin), 0)
}

/** The last sample at or before the highest of three coordinates, plus `margin`. */
export function lastSample(a: number, b: number, c: number, margin: number, size: number): number {
  return Math.min(Math.floor(Math.max(a, b, c) + margin), size - 1)
}
