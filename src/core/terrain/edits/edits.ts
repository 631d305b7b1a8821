import { mix, smoothstep } from '../../scalar.js'
import type { Field, Vec3 } from '../../schema.js'
import { choice, FieldError, isObject, number, perAxis, record, vector } from '../../schema.js'
import { add, scaled } from '../../vector.js'
import type { Box, DensityField } from '../density/field.js'
import { placedField } from '../density/placements.js'
import { boxField, capsuleField } from '../density/sources.js'
import { sampleLattice } from '../lattice.js'
import type { Deltas } from './deltas.js'
import { BLOCK, BLOCK_REACH, blockKey } from './deltas.js'

/** A ball, a box along the terrain's axes, or a capsule. */
export type Brush<P = Vec3> =
  { center: P; radius: number } | { center: P; size: number | P } | { from: P; to: P; radius: number }

/** One change to a terrain, in the terrain's own space. It is plain JSON, to save or to send to other players. */
export type Edit = Brush & { type: 'dig' | 'fill' | 'smooth' }

const type = choice(['dig', 'fill', 'smooth'])
const radius = number(undefined, { above: 0 })
const FORMS = {
  sphere: record({ type, center: vector(), radius }),
  box: record({ type, center: vector(), size: perAxis(undefined, { above: 0 }) }),
  capsule: record({ type, from: vector(), to: vector(), radius }),
}

export const editField: Field<Edit> = {
  kind: 'data',
  parse: (value, path) =>
    FORMS[isObject(value) && 'size' in value ? 'box' : isObject(value) && 'from' in value ? 'capsule' : 'sphere'].parse(
      value,
      path,
    ),
}

/** An edit changes densities this many voxels beyond its brush, so that gradients at the new surface are correct. */
const MARGIN = 3
const MAX_BLOCKS = 2 ** 15

/** The box in which an edit changes densities. Throws if that is too large or too far out. */
export function reachOfEdit(edit: Edit, voxelSize: number, path = 'the brush'): Box {
  const ends = 'from' in edit ? [edit.from, edit.to] : [edit.center]
  const box = [0, 1, 2].map((axis) => {
    const reach = ('size' in edit ? (edit.size as Vec3)[axis] / 2 : edit.radius) + (MARGIN + 1) * voxelSize
    return [
      Math.min(...ends.map((end) => end[axis])) - reach,
      Math.max(...ends.map((end) => end[axis])) + reach,
    ] as const
  })
  const side = BLOCK * voxelSize
  if (box.reduce((product, [min, max]) => (product * (max - min)) / side, 1) > MAX_BLOCKS)
    throw new FieldError(path, 'spans more than 256³ voxels: use several smaller ones, or change the density')
  if (box.some(([min, max], axis) => Math.max(-min, max) / side >= BLOCK_REACH[axis] - 1))
    throw new FieldError(path, 'is too far out: edits reach 2 million voxels sideways, and 130,000 up and down')
  return box
}

/** The blocks that an edit replaces. `field` is the terrain as it stands, with `deltas` in it. */
export function blocksAfter(edit: Edit, field: DensityField, deltas: Deltas): Map<number, Float32Array> {
  const { voxelSize } = deltas
  const brush =
    'size' in edit
      ? placedField(boxField(edit.size as Vec3, 0), edit.center)
      : capsuleField('from' in edit ? edit.from : edit.center, 'to' in edit ? edit.to : edit.center, edit.radius)
  const [[x0, x1], [y0, y1], [z0, z1]] = reachOfEdit(edit, voxelSize).map((ends) =>
    ends.map((end) => Math.floor(end / voxelSize / BLOCK)),
  )
  const blocks = new Map<number, Float32Array>()
  for (let x = x0; x <= x1; x++) {
    for (let y = y0; y <= y1; y++) {
      for (let z = z0; z <= z1; z++) {
        const block = editBlock(edit.type, brush, field, voxelSize, [x, y, z], deltas.get(blockKey(x, y, z)))
        if (block) blocks.set(blockKey(x, y, z), block)
      }
    }
  }
  return blocks
}

function editBlock(
  kind: Edit['type'],
  brush: DensityField,
  field: DensityField,
  voxelSize: number,
  place: Vec3,
  before?: Float32Array,
): Float32Array | undefined {
  const first = scaled(place, BLOCK)
  const depths = sampleLattice(brush, { first, dims: [BLOCK, BLOCK, BLOCK], stride: 1, voxelSize })
  const least = kind === 'smooth' ? 0 : -MARGIN * voxelSize
  if (!depths.some((depth) => depth > least)) return undefined
  const apron = Number(kind === 'smooth')
  const side = BLOCK + 2 * apron
  const values = sampleLattice(field, {
    first: add(first, [1, 1, 1], -apron),
    dims: [side, side, side],
    stride: 1,
    voxelSize,
  })
  const block = before?.slice() ?? new Float32Array(depths.length)
  let hasChanged = false
  for (let i = 0; i < depths.length; i++) {
    if (depths[i] <= least) continue
    const at = (((i >> 6) + apron) * side + ((i >> 3) & 7) + apron) * side + (i & 7) + apron
    let value = kind === 'dig' ? Math.min(values[at], -depths[i]) : Math.max(values[at], depths[i])
    if (kind === 'smooth') {
      const around = [1, side, side * side].reduce(
        (sum, stride) => sum + values[at - stride] + values[at + stride],
        values[at],
      )
      value = mix(values[at], around / 7, smoothstep(0, 2 * voxelSize, depths[i]))
    }
    hasChanged ||= value !== values[at]
    block[i] += value - values[at]
  }
  return hasChanged ? block : undefined
}
