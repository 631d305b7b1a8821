import type { VolumeSplatValues } from '../../components/volumeSplat.js'
import { type Clock, Flow } from '../../core/flow.js'
import { offsetIn } from '../../core/volume/lattice.js'
import type { BrickAtlas } from '../../render/media/volume/volumeTextures.js'
import { type Frames, type Playhead, wrapped } from './frames.js'

type Timing = Pick<VolumeSplatValues, 'frame' | 'framesPerSecond' | 'frameBlending'>

/** Which frames of a series one entity shows. It keeps time, and holds the latest frame that is there. */
export class Playback implements Playhead {
  index = 0
  direction = 0
  /** The frame that shows, and the one that it is blending into, if any. */
  shown: number[] = []
  /** How far it has blended. */
  share = 0
  /** Whether it blends, where it has both frames. */
  isBlending = false
  readonly onFrame: Playhead['onFrame']
  private readonly flow: Flow
  private due = 0
  /** The frame that was due when it last showed another, or started. */
  private since?: number
  private awaited?: number

  constructor(clock: Clock, onFrame: Playhead['onFrame']) {
    this.flow = new Flow(clock)
    this.onFrame = onFrame
  }

  setSpeed(framesPerSecond: number): void {
    this.flow.setRates({ speed: framesPerSecond, drift: [0, 0, 0] })
  }

  /** For another series. */
  reset(): void {
    this.shown = []
    this.since = this.awaited = undefined
  }

  /** Catches up with the time. Returns whether it now shows other frames. */
  advance({ count, atlases, summary, stream }: Frames, { frame, framesPerSecond, frameBlending }: Timing): boolean {
    const position = frame ?? this.flow.phase.time + 1e-6
    const [before, dueBefore] = [this.shown, this.index]
    this.due = wrapped(Math.floor(position), count)
    this.direction = frame === null ? Math.sign(framesPerSecond) : 0
    this.isBlending = count > 1 && frame === null && (frameBlending ?? Boolean(stream || summary.origin))
    this.index = this.isBlending && this.direction < 0 ? (this.due + 1) % count : this.due

    const current = this.latestIn(atlases, count) ?? before[0] ?? atlases.keys().next().value
    const next = (this.due + 1) % count
    const canBlend = this.isBlending && current === this.due && haveOneLayout(atlases.get(current), atlases.get(next))
    this.shown = current === undefined ? [] : canBlend ? [current, next] : [current]
    this.share = canBlend ? position - Math.floor(position) : 0
    if (this.index !== dueBefore || before.length === 0) stream?.refill()
    return this.shown[0] !== before[0] || this.shown[1] !== before[1]
  }

  /** Whether the frames that are due are there. It gives up once time has moved on, since it might never catch up. */
  isReady({ count, atlases, stream }: Frames): boolean {
    const wanted = this.isBlending && this.direction !== 0 ? [this.due, (this.due + 1) % count] : [this.due]
    const isThere = wanted.every((index) => atlases.has(index) || stream?.hasFailed(index))
    const isReady = isThere || (this.direction !== 0 && (this.awaited ?? this.due) !== this.due)
    this.awaited = isReady ? undefined : this.due
    return isReady
  }

  /** The last frame that is there, of those that have come due since the one that shows. */
  private latestIn(atlases: Frames['atlases'], count: number): number | undefined {
    this.since ??= this.due
    const passed = wrapped((this.due - this.since) * this.direction, count)
    for (let back = 0; back <= passed; back++) {
      const index = wrapped(this.due - back * this.direction, count)
      if (!atlases.has(index)) continue
      this.since = index
      return index
    }
    return undefined
  }
}

/** Whether one page of either covers the same voxels. */
function haveOneLayout(first?: BrickAtlas, second?: BrickAtlas): boolean {
  const layoutOf = ({ model }: BrickAtlas): string => [model.dims, model.spacing, model.levels].join(' ')
  if (!first || !second || layoutOf(first) !== layoutOf(second)) return false
  return offsetIn(first.model, second.model)?.every((voxels) => voxels === 0) ?? false
}
