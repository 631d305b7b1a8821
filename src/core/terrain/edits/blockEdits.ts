// What each kind of edit does to the blocks of densities and of paint.

import { mix, smoothstep } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add, scaled } from '../../vector.js'
import type { Box, DensityField } from '../density/field.js'
import { sampleLattice } from '../lattice.js'
import type { Paint } from '../rocks/paint.js'
import { PAINT_MARGIN } from '../rocks/paint.js'
import type { RockField } from '../rocks/rockField.js'
import { fieldOfBrush } from './brushes.js'
import type { Deltas } from './deltas.js'
import { BLOCK, blockKey, blockPlace } from './deltas.js'
import type { Edit } from './edits.js'
import { blockRangeOf, MARGIN } from './edits.js'
import { APRON_SIDE, ceilingsOfMining, withApron } from './mining.js'

/** A terrain as it stands. */
export interface EditTarget {
  /** The density, with `deltas` in it. */
  readonly field: DensityField
  readonly deltas: Deltas
  readonly paint: Paint
  readonly rockField: RockField
  /** Of each rock. */
  readonly hardnesses: readonly number[]
}

/** One block that an edit replaces, in the densities or in a rock's paint. */
export interface BlockChange {
  readonly layer: Deltas
  readonly key: number
  readonly before: Float32Array | undefined
  readonly after: Float32Array
}

/** In voxels. A smaller change of density is the rounding error of an earlier edit. */
const ROUNDING = 1e-3

export function changesOf(edit: Edit, target: EditTarget): BlockChange[] {
  const brush = fieldOfBrush(edit)
  const [[x0, x1], [y0, y1], [z0, z1]] = blockRangeOf(edit, target.deltas.voxelSize)
  const changes: BlockChange[] = []
  for (let x = x0; x <= x1; x++)
    for (let y = y0; y <= y1; y++)
      for (let z = z0; z <= z1; z++) changes.push(...editBlock(edit, brush, target, [x, y, z]))
  return changes
}

/** The box round the samples that some changes have altered, or undefined if there are none. */
export function boxOfChanges(changes: readonly BlockChange[], voxelSize: number): Box | undefined {
  const box = [0, 1, 2].map((): [number, number] => [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY])
  for (const { key, before, after } of changes) {
    // A bit for each of the block's slices along each axis.
    const slices = [0, 0, 0]
    for (let i = 0; i < after.length; i++) {
      if (after[i] === (before?.[i] ?? 0)) continue
      slices[0] |= 1 << (i & 7)
      slices[1] |= 1 << ((i >> 3) & 7)
      slices[2] |= 1 << (i >> 6)
    }
    if (slices[0] === 0) continue
    for (const [axis, place] of blockPlace(key).entries()) {
      const [lowest, highest] = [slices[axis] & -slices[axis], slices[axis]].map((bits) => 31 - Math.clz32(bits))
      box[axis] = [
        Math.min(box[axis][0], (BLOCK * place + lowest) * voxelSize),
        Math.max(box[axis][1], (BLOCK * place + highest) * voxelSize),
      ]
    }
  }
  return box[0][0] <= box[0][1] ? box : undefined
}

function editBlock(edit: Edit, brush: DensityField, target: EditTarget, place: Vec3): BlockChange[] {
  const { field, deltas, paint } = target
  const { voxelSize } = deltas
  const [first, key] = [scaled(place, BLOCK), blockKey(...place)]
  const sample = (of: DensityField, apron = 0): Float32Array => {
    const side = BLOCK + 2 * apron
    return sampleLattice(of, { first: add(first, [1, 1, 1], -apron), dims: [side, side, side], stride: 1, voxelSize })
  }
  const depths = sample(brush)
  const least = edit.type === 'smooth' ? 0 : -MARGIN * voxelSize
  if (!depths.some((depth) => depth > least)) return []
  if (edit.mode === 'paint') return painted(paint, key, edit.rock, depths)

  const values = sample(field, Number(edit.type === 'smooth'))
  const ceilings = edit.mode === 'mine' && ceilingsOfMining(sample(brush, 1), first, target, edit.strength)
  const before = deltas.get(key)
  const after = before?.slice() ?? new Float32Array(depths.length)
  let hasChanged = false
  for (let i = 0; i < depths.length; i++) {
    if (depths[i] <= least) continue
    const at = edit.type === 'smooth' ? withApron(i) : i
    let value = values[at]
    if (ceilings) value = ceilings[i] < value - ROUNDING * voxelSize ? ceilings[i] : value
    else if (edit.type === 'dig') value = Math.min(value, -depths[i])
    else if (edit.type === 'fill') value = Math.max(value, depths[i])
    else {
      const around = [1, APRON_SIDE, APRON_SIDE ** 2].reduce(
        (sum, stride) => sum + values[at - stride] + values[at + stride],
        value,
      )
      value = mix(value, around / 7, smoothstep(0, 2 * voxelSize, depths[i]))
    }
    hasChanged ||= value !== values[at]
    after[i] += value - values[at]
  }
  const changes = hasChanged ? [{ layer: deltas, key, before, after }] : []
  if (edit.type !== 'fill' || (edit.rock === undefined && paint.layers.size === 0)) return changes
  return [...changes, ...painted(paint, key, edit.rock, depthsOfFilling(depths, values, voxelSize))]
}

/**
 * How far each sample is inside what a fill adds. That includes the air that is nearer to the brush than to the old rock,
 * so that the new surface lies well within it.
 */
function depthsOfFilling(depths: Float32Array, densities: Float32Array, voxelSize: number): Float32Array {
  return depths.map((depth, i) =>
    depth <= -MARGIN * voxelSize || Math.abs(depth - densities[i]) < ROUNDING * voxelSize
      ? Number.NEGATIVE_INFINITY
      : Math.min(Math.min(depth, 0) - densities[i], depth + (MARGIN - 1) * voxelSize),
  )
}

/** Adds a region to a rock's paint, and takes it from the others'. With no rock, the region goes back to its own. */
function painted(paint: Paint, key: number, rock: string | undefined, depths: Float32Array): BlockChange[] {
  const margin = PAINT_MARGIN * paint.voxelSize
  const own = rock === undefined ? undefined : paint.layerOf(rock)
  return [...paint.layers.values()].flatMap((layer) => {
    const before = layer.get(key)
    if (!before && layer !== own) return []
    const after = depths.map((depth, i) => {
      const stored = before?.[i] ?? 0
      if (depth <= -margin) return stored
      return layer === own ? Math.max(stored, margin + depth) : Math.min(stored, Math.max(margin - depth, 0))
    })
    return after.some((stored, i) => stored !== (before?.[i] ?? 0)) ? [{ layer, key, before, after }] : []
  })
}
