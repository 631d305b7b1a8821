import type { Field, Fields } from '../../schema.js'
import { automatic, checked, choice, FieldError, isObject, list, number, record, text } from '../../schema.js'
import type { Density } from '../density/density.js'
import type { Box } from '../density/field.js'
import type { Brush } from './brushes.js'
import { boundsOfDensity, boxOfBrush, brushFieldsOf } from './brushes.js'
import { BLOCK, BLOCK_REACH } from './deltas.js'

/**
 * One change to a terrain, in the terrain's own space. It is plain JSON, to save or to send to other players. Edits that
 * have a `player` and a `clock` take effect in one order, whatever order they arrive in.
 */
export type Edit = Brush & {
  type: 'dig' | 'fill' | 'smooth'
  /** A dig that is `'mine'` leaves rock that is harder than `strength`. A fill that is `'paint'` only changes the rock. */
  mode?: 'mine' | 'paint'
  strength?: number
  rock?: string
  player?: string
  clock?: number
}

/** What a brush can do: an edit's mode, or else its type. */
export type Verb = NonNullable<Edit['type' | 'mode']>

const OPTIONS: Record<Verb, Fields> = {
  dig: {},
  fill: { rock: automatic(text()) },
  smooth: {},
  mine: { mode: choice(['mine']), strength: automatic(number(undefined, { min: 0 })) },
  paint: { mode: choice(['paint']), rock: text() },
}
const MODES = { dig: 'mine', fill: 'paint', smooth: undefined } as const
const type = choice(['dig', 'fill', 'smooth'])

export function kindOf(verb: Verb): Pick<Edit, 'type' | 'mode'> {
  if (verb === 'mine') return { type: 'dig', mode: verb }
  return verb === 'paint' ? { type: 'fill', mode: verb } : { type: verb }
}

const author = { player: automatic(text()), clock: automatic(number(undefined, { whole: true, min: 0, max: 2 ** 52 })) }

export const editField: Field<Edit> = {
  kind: 'data',
  parse(value, path) {
    const given = isObject(value) ? value : {}
    const chosen = isObject(value) ? type.parse(given.type, `${path}.type`) : 'dig'
    const options = OPTIONS[(given.mode !== undefined && MODES[chosen]) || chosen]
    const edit: Record<string, unknown> = record({ type, ...brushFieldsOf(given), ...options, ...author }).parse(
      value,
      path,
    )
    if ((edit.player === null) !== (edit.clock === null))
      throw new FieldError(
        `${path}.${edit.clock === null ? 'clock' : 'player'}`,
        'is missing: a player and a clock go together',
      )
    if (edit.density) edit.bounds ??= boundsOfDensity(edit.density as Density, `${path}.density`)
    return Object.fromEntries(Object.entries(edit).filter(([, entry]) => entry !== null)) as Edit
  },
}

/** Checks edits for a terrain of this voxel size, and with rocks of these names. */
export function parseEdits(value: unknown, voxelSize: number, rocks: readonly string[], path: string): Edit[] {
  return list(
    checked(editField, (edit, at) => checkEdit(edit, voxelSize, rocks, at)),
    { min: 0, max: 2 ** 22 },
  ).parse(value, path)
}

export function checkEdit(edit: Edit, voxelSize: number, rocks: readonly string[], path?: string): void {
  reachOfEdit(edit, voxelSize, path)
  if ('rock' in edit) choice(rocks).parse(edit.rock, `${path ?? 'brush'}.rock`)
}

/** An edit changes densities this many voxels beyond its brush, so that gradients at the new surface are correct. */
export const MARGIN = 3
const MAX_BLOCKS = 2 ** 15

/** The box in which an edit changes densities. Throws if that is too large or too far out. */
export function reachOfEdit(edit: Edit, voxelSize: number, path = 'the brush'): Box {
  const box = boxOfBrush(edit, (MARGIN + 1) * voxelSize)
  const side = BLOCK * voxelSize
  if (box.reduce((product, [min, max]) => (product * (max - min)) / side, 1) > MAX_BLOCKS)
    throw new FieldError(path, 'spans more than 256³ voxels: use several smaller ones, or change the density')
  if (box.some(([min, max], axis) => Math.max(-min, max) / side >= BLOCK_REACH[axis] - 1))
    throw new FieldError(path, 'is too far out: edits reach 2 million voxels sideways, and 130,000 up and down')
  return box
}

/** The first and the last block, along each axis, that an edit reads or replaces. */
export function blockRangeOf(edit: Edit, voxelSize: number): Box {
  return reachOfEdit(edit, voxelSize).map(([min, max]) => [
    Math.floor(min / voxelSize / BLOCK),
    Math.floor(max / voxelSize / BLOCK),
  ])
}

/** The total order of edits that have a player: by Lamport clock (Leslie Lamport, 1978), then player, then content. */
export function compareEdits(a: Edit, b: Edit): number {
  if (a.clock !== b.clock) return (a.clock ?? 0) - (b.clock ?? 0)
  const [first, second] =
    a.player === b.player ? [JSON.stringify(a), JSON.stringify(b)] : [a.player ?? '', b.player ?? '']
  return first < second ? -1 : Number(first > second)
}
