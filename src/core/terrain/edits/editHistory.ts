import { FieldError } from '../../schema.js'
import type { CaveMap } from '../caverns/caveMap.js'
import type { Box, DensityField } from '../density/field.js'
import { grown, overlaps } from '../density/field.js'
import { Paint } from '../rocks/paint.js'
import { RockField } from '../rocks/rockField.js'
import type { RockLayout } from '../rocks/rockLayout.js'
import { PLAIN_LAYOUT } from '../rocks/rockLayout.js'
import type { BlockChange, EditTarget } from './blockEdits.js'
import { boxOfChanges, changesOf } from './blockEdits.js'
import { Deltas } from './deltas.js'
import type { Edit } from './edits.js'
import { blockRangeOf, compareEdits, reachOfEdit } from './edits.js'

/** How many replaced blocks are kept for undo. Undoing an edit whose blocks were dropped replays all earlier edits. */
const KEPT_BLOCKS = 8192

/** What edits need to know of a terrain's rocks. */
export interface EditedRocks {
  readonly layout: RockLayout
  readonly hardnesses: readonly number[]
  readonly caves?: CaveMap
}

/** A density with edits on it, which can be undone. */
export class EditHistory implements EditTarget {
  edits: Edit[] = []
  deltas!: Deltas
  paint!: Paint
  /** The density before any edit, and with them all. */
  base!: DensityField
  field!: DensityField
  rockField!: RockField
  /** Increases with every change. */
  revision = 0
  /** The highest Lamport clock that any edit has had. */
  clock = 0
  private rocks: EditedRocks = { layout: PLAIN_LAYOUT, hardnesses: [1] }
  private undone: Edit[] = []
  /** For each of the latest edits, the blocks that it replaced. */
  private changes: BlockChange[][] = []
  private keptBlocks = 0
  /** The last edit that was made or taken back alone, and its blocks. */
  private latest?: { readonly edit: Edit; readonly changes: readonly BlockChange[] }

  get hardnesses(): readonly number[] {
    return this.rocks.hardnesses
  }

  /** The box outside which an edit that has just been made, undone or redone has changed no sample, if it changed any. */
  boxChangedBy(edit: Edit): Box | undefined {
    const { voxelSize } = this.deltas
    if (this.latest?.edit !== edit) return reachOfEdit(edit, voxelSize)
    const box = boxOfChanges(this.latest.changes, voxelSize)
    return box && grown(box, voxelSize / 4)
  }

  /** Replays the edits on a new base density or voxel size. */
  rebase(base: DensityField, voxelSize: number, rocks = this.rocks): void {
    const { edits } = this
    for (const [i, edit] of edits.entries()) reachOfEdit(edit, voxelSize, `edits[${i}]`)
    this.requireRocks(rocks.layout)
    Object.assign(this, { base, rocks, edits: [], changes: [], keptBlocks: 0 })
    this.deltas = new Deltas(voxelSize)
    this.paint = new Paint(voxelSize)
    this.field = this.deltas.over(base)
    this.rockField = new RockField(rocks.layout, rocks.caves, this.paint)
    for (const edit of edits) this.perform(edit)
  }

  /** Changes the rocks, and says whether that may have changed any density. Only mining with a strength depends on them. */
  setRocks(rocks: EditedRocks): boolean {
    this.requireRocks(rocks.layout)
    const hardest = Math.max(...this.hardnesses, ...rocks.hardnesses)
    const isStale = (edit: Edit): boolean => edit.mode === 'mine' && (edit.strength ?? hardest) < hardest
    const first = this.edits.findIndex(isStale)
    for (const rock of this.paint.layers.keys()) if (!rocks.layout.names.includes(rock)) this.paint.layers.delete(rock)
    this.rocks = rocks
    this.rockField = new RockField(rocks.layout, rocks.caves, this.paint)
    if (first >= 0) this.replay(first, [], isStale)
    return first >= 0
  }

  /** Puts an edit in its place, and gives the edits within whose reach the rock has changed: none, if it had this one. */
  apply(edit: Edit): Edit[] {
    const { edits, clock } = this
    const isKnown = (other: Edit): boolean => other.clock === edit.clock && compareEdits(other, edit) === 0
    if (edit.clock !== undefined && edit.clock <= clock && edits.findLast(isKnown)) return []
    this.clock = Math.max(clock, edit.clock ?? 0)
    this.undone = []
    // An edit with no clock stays where it arrived, and no other passes it.
    const last = edits.findLastIndex(
      (other) => edit.clock === undefined || other.clock === undefined || compareEdits(other, edit) < 0,
    )
    const changed = this.replay(last + 1, [edit], (other) => other === edit)
    this.latest = this.edits.at(-1) === edit ? { edit, changes: this.changes.at(-1) ?? [] } : undefined
    return changed
  }

  undo(): Edit | undefined {
    const edit = this.edits.at(-1)
    if (!edit) return undefined
    this.undone.push(edit)
    const [changes] = this.rollBack(this.edits.length - 1)
    this.latest = changes && { edit, changes }
    return edit
  }

  redo(): Edit | undefined {
    const edit = this.undone.at(-1)
    if (edit) this.perform(edit)
    this.latest = edit && { edit, changes: this.changes.at(-1) ?? [] }
    return this.undone.pop()
  }

  private requireRocks({ names }: RockLayout): void {
    const isOrphan = (edit: Edit): boolean => 'rock' in edit && !names.includes(edit.rock as string)
    const orphan = this.edits.findIndex(isOrphan)
    if (orphan >= 0) {
      const { rock } = this.edits[orphan] as { rock: string }
      throw new FieldError(
        'rocks',
        `must still have '${rock}', which edits[${orphan}] uses: keep it, or undo that edit`,
      )
    }
    this.undone = this.undone.slice(this.undone.findLastIndex(isOrphan) + 1)
  }

  /**
   * Makes `inserted` and then the edits from `first` on. An edit is worked out anew only if it is stale, or shares a
   * block with a change. Gives the edits within whose reach the rock has changed.
   */
  private replay(first: number, inserted: readonly Edit[], isStale: (edit: Edit) => boolean): Edit[] {
    const later = this.edits.slice(first)
    const kept = [...inserted.map(() => undefined), ...this.rollBack(first)]
    const changed: Edit[] = []
    const dirty: Box[] = []
    for (const [i, edit] of [...inserted, ...later].entries()) {
      const range = blockRangeOf(edit, this.deltas.voxelSize)
      const isTouched = isStale(edit) || dirty.some((other) => overlaps(other, range))
      this.perform(edit, isTouched ? undefined : kept[i])
      // The other kinds of edit treat each sample alone, so they carry no change beyond where it was.
      if (isStale(edit) || (isTouched && (edit.type === 'smooth' || (edit.mode === 'mine' && 'strength' in edit)))) {
        changed.push(edit)
        dirty.push(range)
      }
    }
    return changed
  }

  /** Takes back all but the first `count` edits, and gives the changes of each if those are still kept. */
  private rollBack(count: number): BlockChange[][] {
    const taken = this.edits.splice(count).length
    this.revision++
    if (taken > this.changes.length) {
      this.rebase(this.base, this.deltas.voxelSize)
      return []
    }
    const changes = this.changes.splice(this.changes.length - taken)
    for (const { layer, key, before } of changes.flat().reverse()) {
      layer.set(key, before)
      this.keptBlocks--
    }
    return changes
  }

  private perform(edit: Edit, known?: BlockChange[]): void {
    const changes =
      known?.map((change) => ({ ...change, before: change.layer.get(change.key) })) ?? changesOf(edit, this)
    this.edits.push(edit)
    this.changes.push(changes)
    this.revision++
    for (const { layer, key, after } of changes) layer.set(key, after)
    this.keptBlocks += changes.length
    while (this.keptBlocks > KEPT_BLOCKS && this.changes.length > 1)
      this.keptBlocks -= this.changes.shift()?.length ?? 0
  }
}
