import type { Cloud } from '../../core/volume/points.js'
import type { Summary } from '../../core/volume/prepare.js'
import type { Volume } from '../../core/volume/volume.js'
import type { BrickAtlas } from '../../render/media/volume/volumeTextures.js'

/** Where one entity is in a series. */
export interface Playhead {
  /** The frame that is due. */
  readonly index: number
  /** The way in which it plays: 1, -1, or 0 while it stands on one frame. */
  readonly direction: number
  /** The frames that it shows, which must not be freed. */
  readonly shown: readonly number[]
  /** Called when a frame has come in, or has failed. */
  onFrame(failure?: Error): void
}

/** A volume's frames on the GPU. */
export interface Frames {
  readonly count: number
  readonly summary: Summary
  /** Those that are there now, by their numbers. */
  readonly atlases: ReadonlyMap<number, BrickAtlas>
  readonly cloud?: Cloud
  /** Set where it was built in haste, with no levels for afar: a copy of its data, to build it well from later. */
  readonly draft?: Volume
  /** Set where frames come and go. */
  readonly stream?: {
    /** Keeps the frames ahead of a playhead coming, until `life` aborts. */
    follow(playhead: Playhead, life: AbortSignal): void
    /** To be called when a playhead has moved. */
    refill(): void
    hasFailed(index: number): boolean
  }
}

/** A frame's number in a series that loops. */
export function wrapped(index: number, count: number): number {
  return ((index % count) + count) % count
}
