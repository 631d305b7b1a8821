// What OpenVDB and NanoVDB files have in common: named grids, each a tree of tiles and leaves (Ken Museth, 2013).

import type { Vec3 } from '../../schema.js'
import { orientationOf, type Volume } from '../volume.js'
import { damaged } from './cursor.js'

export const LEAF_SIDE = 8
export const LEAF_VOXELS = LEAF_SIDE ** 3
/** The two levels of nodes above the leaves: the log of their children per side, and a child's side in voxels. */
export const UPPER = { log: 5, childSide: 128 } as const
export const LOWER = { log: 4, childSide: LEAF_SIDE } as const
export type NodeLevel = typeof UPPER | typeof LOWER
export const ROOT_TILE_SIDE = 4096

export type Values = Float32Array | Float64Array

export interface StoredGrid {
  readonly name: string
  /** OpenVDB's name for its values, such as `float` or `vec3s`. */
  readonly type: string
  readonly class: string
  /** Why it cannot be read, if it cannot. */
  readonly refusal?: string
  /** Reads its topology, and none of its values. */
  open(): Tree
}

export interface Tree extends Pick<Required<Volume>, 'spacing' | 'orientation' | 'origin'> {
  /** One value, or a vector's three. */
  readonly background: Values
  readonly active: ActiveBox
  readonly leafCount: number
  /** Decodes its values. */
  visit(visitor: TreeVisitor): void
}

/** The arrays are used again for the next call. */
export interface TreeVisitor {
  tile(corner: Vec3, side: number, value: Values, isActive: boolean): void
  /** The values run z fastest, with a vector's parts side by side. The mask has a bit for each active voxel. */
  leaf(corner: Vec3, values: Values, mask: Uint8Array): void
}

export function isOn(mask: Uint8Array, bit: number): boolean {
  return (mask[bit >> 3] & (1 << (bit & 7))) !== 0
}

const BIT_COUNTS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(2).split('1').length - 1)

export function countOn(mask: Uint8Array): number {
  let count = 0
  for (let i = 0; i < mask.length; i++) count += BIT_COUNTS[mask[i]]
  return count
}

/** The corner of a node's child or tile. */
export function cornerOf([x, y, z]: Vec3, { log, childSide }: NodeLevel, slot: number): Vec3 {
  const last = (1 << log) - 1
  return [x + (slot >> (2 * log)) * childSide, y + ((slot >> log) & last) * childSide, z + (slot & last) * childSide]
}

/** Counts a tree's active voxels, and finds the box round them. */
export class ActiveBox {
  count = 0
  readonly min: Vec3 = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY]
  readonly max: Vec3 = [Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY]

  addTile(corner: Vec3, side: number): void {
    this.count += side ** 3
    for (let axis = 0; axis < 3; axis++) this.reach(axis, corner[axis], corner[axis] + side - 1)
  }

  addLeaf(corner: Vec3, mask: Uint8Array): void {
    // For each axis, a bit for each plane that has an active voxel.
    const planes = [0, 0, 0]
    for (let row = 0; row < mask.length; row++) {
      if (mask[row] === 0) continue
      planes[0] |= 1 << (row >> 3)
      planes[1] |= 1 << (row & 7)
      planes[2] |= mask[row]
      this.count += BIT_COUNTS[mask[row]]
    }
    if (planes[0] === 0) return
    for (let axis = 0; axis < 3; axis++) {
      const [bits, end] = [planes[axis], corner[axis] + 31]
      this.reach(axis, end - Math.clz32(bits & -bits), end - Math.clz32(bits))
    }
  }

  private reach(axis: number, first: number, last: number): void {
    this.min[axis] = Math.min(this.min[axis], first)
    this.max[axis] = Math.max(this.max[axis], last)
  }
}

/** From the world's step for each axis of the index, and its place for index 0. */
export function transformOf(
  steps: readonly number[][],
  origin: number[],
): Pick<Tree, 'spacing' | 'orientation' | 'origin'> {
  const spacing = steps.map((step) => Math.hypot(...step)) as Vec3
  const orientation = orientationOf(steps)
  if (!orientation || ![...spacing, ...origin].every((part) => Math.abs(part) < 1e30) || Math.min(...spacing) < 1e-30)
    throw damaged('its transform is flat, or is not finite')
  return { spacing, orientation, origin: origin as Vec3 }
}
