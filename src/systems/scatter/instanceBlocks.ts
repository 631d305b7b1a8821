import { entryOf } from '../../core/collections.js'
import type { Vec3 } from '../../core/schema.js'
import type { PropTile } from './propLayer.js'

/** The instances of one variant in an eighth of a tile, ready to be copied into a batch. */
export interface InstanceBlock {
  readonly variant: number
  readonly matrices: Float32Array
  /** Each instance's position, and the time of its birth. */
  readonly roots: Float32Array
  /** The bounds of the positions. */
  readonly min: Vec3
  readonly max: Vec3
}

export function variantOf({ traits }: PropTile, i: number, variants: number): number {
  return Math.min(Math.floor(traits[4 * i + 3] * variants), variants - 1)
}

/** The props that are there, with positions measured from `origin` in the terrain's space. */
export function blocksOf(tile: PropTile, variants: number, origin: Vec3): InstanceBlock[] {
  const { matrices: from, corner, births, absences, box } = tile
  const half = (box[0][1] - box[0][0]) / 2
  const members = new Map<number, number[]>()
  for (let i = 0; i < absences.length; i++) {
    if (absences[i]) continue
    const octant = +(from[16 * i + 12] > half) + 2 * +(from[16 * i + 13] > half) + 4 * +(from[16 * i + 14] > half)
    entryOf(members, 8 * variantOf(tile, i, variants) + octant, () => []).push(i)
  }
  return Array.from(members, ([key, props]) => {
    const [matrices, roots] = [new Float32Array(16 * props.length), new Float32Array(4 * props.length)]
    const [min, max] = [1, -1].map((sign) => Array(3).fill(sign * Number.MAX_VALUE) as Vec3)
    for (let at = 0; at < props.length; at++) {
      for (let k = 0; k < 16; k++) matrices[16 * at + k] = from[16 * props[at] + k]
      for (let axis = 0; axis < 3; axis++) {
        const part = matrices[16 * at + 12 + axis] + corner[axis] - origin[axis]
        roots[4 * at + axis] = matrices[16 * at + 12 + axis] = part
        min[axis] = Math.min(min[axis], part)
        max[axis] = Math.max(max[axis], part)
      }
      roots[4 * at + 3] = births[props[at]]
    }
    return { variant: key >> 3, matrices, roots, min, max }
  })
}

export function isWithinReach({ min, max }: InstanceBlock, point: Vec3, reach: number): boolean {
  let squared = 0
  for (let axis = 0; axis < 3; axis++) squared += Math.max(min[axis] - point[axis], point[axis] - max[axis], 0) ** 2
  return squared <= reach * reach
}
