import type { FoundProps, PropRule } from '../../core/props/propTile.js'
import type { Vec3 } from '../../core/schema.js'
import { type Box, overlaps } from '../../core/terrain/density/field.js'
import type { EditHistory } from '../../core/terrain/edits/editHistory.js'
import type { Viewer } from '../ground.js'

/** A prop goes when an edit has changed the density at its foot by this many voxels. */
const DISTURBED = 0.2
/** The bits of a prop's `absences`. */
const [UPROOTED, REMOVED] = [1, 2]

/** The props of one rule in one tile, and which of them are there now. */
export interface PropTile extends FoundProps {
  readonly box: Box
  readonly corner: Vec3
  /** 0 for a prop that is there. */
  readonly absences: Uint8Array
  /** When each last appeared, in the layer's `seconds`. */
  readonly births: Float32Array
  /** Increases whenever one of its props comes or goes. */
  version: number
}

/** The props of one rule that are streamed in. */
export class PropLayer {
  readonly rule: PropRule
  readonly tiles = new Set<PropTile>()
  /** Increases whenever a prop may have come or gone. */
  version = 0
  seconds = 0
  /** Those that it was last laid out for. Each reach includes how far the viewer may move before the next layout. */
  viewers: readonly Viewer[] = []
  private readonly history: EditHistory
  private removed: ReadonlySet<number> = new Set()

  constructor(rule: PropRule, history: EditHistory) {
    this.rule = rule
    this.history = history
  }

  add(found: FoundProps, box: Box): PropTile {
    const { length } = found.ids
    const corner = box.map(([start]) => start) as Vec3
    const births = new Float32Array(length).fill(this.seconds)
    const tile = { ...found, box, corner, births, version: 0, absences: new Uint8Array(length) }
    if (length === 0) return tile
    this.tiles.add(tile)
    this.version++
    if (this.removed.size > 0) this.mark(tile, REMOVED, (i) => this.removed.has(tile.ids[i]))
    if (this.history.deltas.keysIn(box).length > 0) this.mark(tile, UPROOTED, (i) => this.isUprooted(tile, i))
    return tile
  }

  delete(tile: PropTile): void {
    if (this.tiles.delete(tile)) this.version++
  }

  setRemoved(removed: ReadonlySet<number>): void {
    this.removed = removed
    for (const tile of this.tiles) this.mark(tile, REMOVED, (i) => removed.has(tile.ids[i]))
  }

  /** Looks again at the ground of the props near an edit. */
  edited(box: Box): void {
    for (const tile of this.tiles)
      if (overlaps(tile.box, box)) this.mark(tile, UPROOTED, (i) => this.isUprooted(tile, i))
  }

  /** Visits each prop that is there, and within a viewer's reach plus `margin`. */
  visit(visit: (tile: PropTile, i: number) => void, margin = 0): void {
    const { viewers } = this
    for (const tile of this.tiles) {
      const { matrices, corner, absences } = tile
      for (let i = 0; i < absences.length; i++) {
        if (absences[i]) continue
        for (const { point, reach } of viewers) {
          const x = corner[0] + matrices[16 * i + 12] - point[0]
          const y = corner[1] + matrices[16 * i + 13] - point[1]
          const z = corner[2] + matrices[16 * i + 14] - point[2]
          if (x * x + y * y + z * z > (reach + margin) ** 2) continue
          visit(tile, i)
          break
        }
      }
    }
  }

  private mark(tile: PropTile, bit: number, isAbsent: (i: number) => boolean): void {
    const { absences, births } = tile
    for (let i = 0; i < absences.length; i++) {
      const absence = isAbsent(i) ? absences[i] | bit : absences[i] & ~bit
      if (absence === absences[i]) continue
      absences[i] = absence
      births[i] = this.seconds
      tile.version++
      this.version++
    }
  }

  /** Digging its ground away and burying it both change the density at its foot. */
  private isUprooted(tile: PropTile, i: number): boolean {
    const { deltas } = this.history
    return Math.abs(deltas.interpolate(...footOf(tile, i))) > DISTURBED * deltas.voxelSize
  }
}

/** In the terrain's space. */
export function footOf({ corner, matrices }: PropTile, i: number): Vec3 {
  return [corner[0] + matrices[16 * i + 12], corner[1] + matrices[16 * i + 13], corner[2] + matrices[16 * i + 14]]
}

export function sizeOf({ matrices }: PropTile, i: number): number {
  return Math.hypot(matrices[16 * i], matrices[16 * i + 1], matrices[16 * i + 2])
}
