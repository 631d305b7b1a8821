import type { DensityField } from '../density/field.js'
import { Deltas } from './deltas.js'
import type { Edit } from './edits.js'
import { blocksAfter, reachOfEdit } from './edits.js'

/** How many replaced blocks are kept for undo. Undoing an edit whose blocks were dropped replays all earlier edits. */
const KEPT_BLOCKS = 8192

/** A density with edits on it, which can be undone. */
export class EditHistory {
  edits: Edit[] = []
  deltas!: Deltas
  field!: DensityField
  private base!: DensityField
  private undone: Edit[] = []
  /** For each of the latest edits, the blocks that it replaced. */
  private replaced: [number, Float32Array | undefined][][] = []
  private keptBlocks = 0

  /** Replays the edits on a new base density or voxel size. */
  rebase(base: DensityField, voxelSize: number): void {
    const { edits } = this
    for (const [i, edit] of edits.entries()) reachOfEdit(edit, voxelSize, `edits[${i}]`)
    Object.assign(this, { base, edits: [], replaced: [], keptBlocks: 0, deltas: new Deltas(voxelSize) })
    this.field = this.deltas.over(base)
    for (const edit of edits) this.perform(edit)
  }

  apply(edit: Edit): void {
    this.perform(edit)
    this.undone = []
  }

  undo(): Edit | undefined {
    const [edit, blocks] = [this.edits.pop(), this.replaced.pop()]
    if (!edit) return undefined
    this.undone.push(edit)
    this.keptBlocks -= blocks?.length ?? 0
    if (blocks) for (const [key, block] of blocks) this.deltas.set(key, block)
    else this.rebase(this.base, this.deltas.voxelSize)
    return edit
  }

  redo(): Edit | undefined {
    const edit = this.undone.at(-1)
    if (edit) this.perform(edit)
    return this.undone.pop()
  }

  private perform(edit: Edit): void {
    const blocks = blocksAfter(edit, this.field, this.deltas)
    this.edits.push(edit)
    this.replaced.push([...blocks.keys()].map((key) => [key, this.deltas.get(key)]))
    for (const [key, block] of blocks) this.deltas.set(key, block)
    this.keptBlocks += blocks.size
    while (this.keptBlocks > KEPT_BLOCKS && this.replaced.length > 1)
      this.keptBlocks -= this.replaced.shift()?.length ?? 0
  }
}
