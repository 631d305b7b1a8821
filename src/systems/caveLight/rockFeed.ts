import type { IsoTerrainValues } from '../../components/isoTerrain.js'
import type { Box } from '../../core/terrain/density/field.js'
import type { Deltas } from '../../core/terrain/edits/deltas.js'
import { boundedDensity } from '../../core/terrain/shape.js'
import type { RockNews } from '../../workers/lightTasks.js'

const EVERYWHERE: Box = Array(3).fill([-Number.MAX_VALUE, Number.MAX_VALUE])
/** The coarse cascade reaches this many of its spacings from the viewer, wherever the viewer is in it. */
const COARSE_REACH = 19

/** Collects what CaveLight's worker has yet to hear of the terrain. */
export class RockFeed {
  spacings: readonly [fine: number, coarse: number] = [1, 1]
  private inputs: unknown[] = []
  private key = ''
  private shape!: NonNullable<RockNews['shape']>
  private isNew = true
  private edited: Box[] = []

  /** Says whether the rock or the probes' spacing is another than before. */
  follow(terrain: Readonly<IsoTerrainValues>, densityVersion: number, spacing: number | null): boolean {
    const { density, bounds, voxelSize, viewDistance } = terrain
    const inputs = [density, bounds, voxelSize, viewDistance, densityVersion, spacing]
    if (inputs.every((input, i) => input === this.inputs[i])) return false
    const fine = spacing ?? 2 * voxelSize
    // A bounded terrain is meshed at any distance.
    const reach = Math.max(viewDistance, ...(bounds?.max.map((end, axis) => (end - bounds.min[axis]) / 2) ?? []))
    const spacings = [fine, fine * Math.max(Math.ceil(reach / COARSE_REACH / fine), 2)] as const
    const shape = { density: boundedDensity(terrain), voxelSize, spacings }
    const key = JSON.stringify([shape, densityVersion])
    const hasChanged = key !== this.key
    Object.assign(this, { inputs, key, shape, spacings })
    this.isNew ||= hasChanged
    return hasChanged
  }

  edit(box: Box): void {
    this.edited.push(box)
  }

  /** Has the next news tell everything again. */
  rewind(): void {
    this.isNew = true
  }

  take(deltas: Deltas): RockNews {
    const { isNew, edited, shape } = this
    Object.assign(this, { isNew: false, edited: [] })
    return {
      shape: isNew ? shape : undefined,
      edited: (isNew ? [EVERYWHERE] : edited).map((box) => ({ box, deltas: deltas.pack(box) })),
    }
  }
}
