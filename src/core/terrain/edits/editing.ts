import { FieldError, isObject } from '../../schema.js'
import type { TerrainSpace } from '../space.js'
import type { Brush } from './brushes.js'
import { scalesOf, toTerrainSpace, widened } from './brushes.js'
import type { EditHistory } from './editHistory.js'
import type { Edit, Verb } from './edits.js'
import { checkEdit, compareEdits, editField, kindOf, parseEdits } from './edits.js'
import { volumesIn } from './removal.js'

/** What `mine` has done. */
export interface Mined {
  readonly edit: Edit
  /** The cubic world units that have gone, by rock name. A rock that has lost nothing is left out. */
  readonly removed: Record<string, number>
}

/** A terrain that can be edited, and whom to tell. */
export interface Editable {
  readonly history: EditHistory
  readonly space: TerrainSpace<unknown>
  changed(edit: Edit): void
}

/** Makes the edit of a brush in the world. */
export function stroke(terrain: Editable, verb: Verb, brush: Brush<unknown>): Edit {
  const edit = editOf(terrain, verb, brush)
  terrain.history.apply(edit)
  terrain.changed(edit)
  return structuredClone(edit)
}

export function mine(terrain: Editable, brush: Brush<unknown> & { strength?: number }): Mined {
  const { history, space } = terrain
  const isUnlimited = isObject(brush) && brush.strength === Number.POSITIVE_INFINITY
  const edit = editOf(terrain, 'mine', isUnlimited ? { ...brush, strength: undefined } : brush)
  const { strength = Number.POSITIVE_INFINITY } = edit
  const [x, y, z] = scalesOf(space)
  const removed = volumesIn(edit, history).flatMap((volume, rock) =>
    volume > 0 && history.hardnesses[rock] <= strength ? [[history.rockField.names[rock], volume / (x * y * z)]] : [],
  )
  history.apply(edit)
  terrain.changed(edit)
  return { edit: structuredClone(edit), removed: Object.fromEntries(removed) }
}

export function applyEdits({ history, changed }: Editable, given: Edit | readonly Edit[]): void {
  const edits = parseEdits([given].flat(), history.deltas.voxelSize, history.rockField.names, 'edits')
  if (edits.every(({ clock }) => clock !== undefined)) edits.sort(compareEdits)
  for (const edit of edits) for (const each of history.apply(edit)) changed(each)
}

function editOf({ history, space }: Editable, verb: Verb, brush: object): Edit {
  const { deltas, rockField } = history
  if (isObject(brush) && brush.clock !== undefined)
    throw new FieldError('brush.clock', "is the terrain's to set: pass a received edit to apply")
  const clock = isObject(brush) && (brush.player ?? null) !== null ? history.clock + 1 : undefined
  const placed = toTerrainSpace(
    editField.parse(isObject(brush) ? { ...brush, ...kindOf(verb), clock } : brush, 'brush'),
    space,
  )
  // Checking it again puts its fields in the order that they have for every other player.
  const edit = editField.parse(verb === 'smooth' ? placed : widened(placed, deltas.voxelSize), 'brush')
  checkEdit(edit, deltas.voxelSize, rockField.names)
  return edit
}
