import { boxOf, enclosing, offsetIn, type VoxelBox } from '../../core/volume/lattice.js'
import type { Summary } from '../../core/volume/prepare.js'
import { gpuBytesOf } from '../../core/volume/splatModel.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { BrickAtlas } from '../../render/media/volume/volumeTextures.js'
import { type Frames, type Playhead, wrapped } from './frames.js'

/** Frames are built no farther ahead than this, so that a long series leaves the workers to the rest of the game. */
const MOST_AHEAD = 8
const MOST_AT_ONCE = 2

export interface StreamSource {
  readonly count: number
  readonly summary: Summary
  /** What its frames may take for each entity that shows it. */
  readonly limitBytes: number
  build(index: number, within: VoxelBox): Promise<BrickAtlas>
}

/** Builds the frames just ahead of its playheads. It keeps those that have been shown for as long as they fit. */
export class FrameStream implements Frames {
  readonly count: number
  readonly summary: Summary
  readonly atlases = new Map<number, BrickAtlas>()
  readonly stream = this
  private readonly source: StreamSource
  private readonly life: AbortSignal
  private readonly playheads = new Set<Playhead>()
  private readonly building = new Set<number>()
  private readonly failed = new Set<number>()
  /** Frames that were built before the box grew. They are built again, since only frames with one box blend. */
  private readonly outgrown = new Set<number>()
  /** The box round all frames so far. */
  private box: VoxelBox
  private largestBytes = 0

  constructor(source: StreamSource, life: AbortSignal) {
    this.count = source.count
    this.summary = source.summary
    this.source = source
    this.life = life
    this.box = boxOf(source.summary)
    onAbort(life, () => {
      for (const index of this.atlases.keys()) this.free(index)
    })
  }

  follow(playhead: Playhead, life: AbortSignal): void {
    this.playheads.add(playhead)
    onAbort(life, () => this.playheads.delete(playhead))
  }

  hasFailed(index: number): boolean {
    return this.failed.has(index)
  }

  refill(): void {
    for (let ahead = 0; ahead < Math.min(MOST_AHEAD, this.count); ahead++) {
      for (const { index, direction } of this.playheads) {
        const next = wrapped(index + ahead * direction, this.count)
        if (this.building.size >= MOST_AT_ONCE) return
        if (!this.isShown(next) && !this.building.has(next) && this.outgrown.delete(next)) this.free(next)
        if (this.atlases.has(next) || this.building.has(next) || this.failed.has(next)) continue
        // A frame that is due is built in any case, since its own limit leaves room for it.
        const fits = this.makeRoom((this.building.size + 1) * this.largestBytes, ahead)
        if (!fits && ahead > 1) return
        void this.build(next)
      }
    }
  }

  /** Never rejects: a failure is told to the playheads. */
  private async build(index: number): Promise<void> {
    this.building.add(index)
    const result = await this.source.build(index, this.box).catch((error: Error) => error)
    this.building.delete(index)
    if (this.life.aborted) return result instanceof Error ? undefined : result.dispose()
    if (result instanceof Error) this.failed.add(index)
    else this.admit(index, result)
    for (const playhead of this.playheads) playhead.onFrame(result instanceof Error ? result : undefined)
    this.makeRoom(0, 0)
    this.refill()
  }

  admit(index: number, atlas: BrickAtlas): void {
    const { model } = atlas
    const isPlaced = model.origin && this.box.origin && offsetIn(this.box, model)
    const grown = isPlaced ? enclosing(this.box, [this.box, model]) : this.box
    if (grown.dims.join() !== this.box.dims.join()) {
      this.box = grown
      for (const other of [...this.atlases.keys(), ...this.building]) this.outgrown.add(other)
    }
    this.atlases.set(index, atlas)
    this.largestBytes = Math.max(this.largestBytes, gpuBytesOf(model))
  }

  /** Frees the frames that are due last, but none within `ahead` of a playhead. Returns whether `bytes` more then fit. */
  private makeRoom(bytes: number, ahead: number): boolean {
    let spare = this.source.limitBytes * Math.max(this.playheads.size, 1) - bytes
    for (const { model } of this.atlases.values()) spare -= gpuBytesOf(model)
    if (spare >= 0) return true
    const latestFirst = [...this.atlases.keys()].sort((a, b) => this.waitFor(b) - this.waitFor(a))
    for (const index of latestFirst) {
      if (spare >= 0 || this.waitFor(index) <= ahead) break
      if (!this.isShown(index)) spare += this.free(index)
    }
    return spare >= 0
  }

  /** The frames until one is next due. */
  private waitFor(frame: number): number {
    const waits = [...this.playheads].map(({ index, direction }) =>
      wrapped((frame - index) * (direction || 1), this.count),
    )
    return Math.min(...waits, this.count)
  }

  private isShown(index: number): boolean {
    return [...this.playheads].some(({ shown }) => shown.includes(index))
  }

  /** Returns the bytes that it took. */
  private free(index: number): number {
    const atlas = this.atlases.get(index)
    this.atlases.delete(index)
    atlas?.dispose()
    return atlas ? gpuBytesOf(atlas.model) : 0
  }
}
