import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import { add, length } from '../../core/vector.js'
import type { Rect } from '../../gpu/rect.js'
import type { Lighting } from '../lights/lighting.js'
import type { Box } from '../media/bounds.js'
import type { Medium } from '../media/medium.js'
import type { MediumProxy } from '../media/mediumProxy.js'
import type { View } from './view.js'

/** The samples that a medium's rays took in one view. */
export interface Measurement {
  /** The samples per ray at the full step. */
  readonly perRay: number
  /** That as a share of the most that it could take, which is let fall only slowly. */
  readonly share: number
  readonly medium: Medium
  readonly eyeFromUnit: Matrix
  readonly pixels: number
}

/** A medium as a view has it in one frame. */
interface Placement {
  readonly medium: Medium
  readonly box: Box
  readonly eyeFromUnit: Matrix
  readonly pixelSize: number
  readonly lighting: Lighting
}

/** Where a medium's pixels were left in a resolved target, and how many frames they counted as. */
interface Resolved {
  readonly colors: object
  readonly tile: {
    readonly eyeFromUnit: Matrix
    readonly footprint: Rect
    readonly resolved?: Rect
    readonly step: number
  }
  readonly view: View
  readonly frames: number
}

/**
 * How the frames of a medium with a ray for each pixel are blended, by what is changing: its own shape, its place in the
 * view or its light, only other meshes, or nothing.
 */
const BLENDINGS = {
  deforming: { frames: 3, tolerance: 0.4, filterWidth: 0.8 },
  moving: { frames: 8, tolerance: 1, filterWidth: 0.55 },
  stirred: { frames: 14, tolerance: 1, filterWidth: 0.45 },
  still: { frames: 49, tolerance: 1.7, filterWidth: 0.3 },
}

interface Blending {
  /** The history counts as this many frames at most. */
  readonly frames: number
  /** The standard deviations by which the history may stray from a frame's rays before it is doubted. */
  readonly tolerance: number
  /** The width, in pixels, that each ray stands for. */
  readonly filterWidth: number
}

/** Blending starts this many frames after a cut. Rays that left their pixels' centres sooner would wobble if cuts came often. */
const LEAD_IN = 4
/** A medium that turns, stretches or moves in the view by more than this angle in one frame has been cut to, and starts afresh. */
const CUT = 0.08
/** Translucent matter lies about this share of its radius from where it is reprojected. */
const SPREAD = 0.25

/** What one view keeps of one medium from frame to frame. */
export class TemporalHistory {
  /** Whether its picture would be the same as the last frame's. */
  isStill = false
  /** Whether meshes are moving round it. */
  isStirred = false
  /** How many frames it has shown for since the last cut, and how many frames its history counts as. */
  age = 0
  frames = 0
  blending: Blending = BLENDINGS.still
  resolved?: Resolved
  /** The share of its full cost that it last got. */
  quality = 1
  /** What its rays took when they were last counted. */
  measurement?: Measurement
  private last?: Placement
  /** The last frame that was drawn. A warm-up, too, records a placement. */
  private shown?: { readonly placement: Placement; readonly age: number }

  /** Whether the next frame may be blended with this one. */
  get isWorthKeeping(): boolean {
    return this.age >= LEAD_IN
  }

  /** Picks the frame's jitter. It is 0 until frames are blended. */
  get turn(): number {
    return Math.max(this.age - LEAD_IN, 0)
  }

  forget(): void {
    this.last = this.shown = this.resolved = undefined
  }

  /** Notes that the recorded frame has been drawn. */
  markShown(): void {
    this.shown = this.last && { placement: this.last, age: this.age }
  }

  /** Notes this frame's state. */
  record(now: Placement): void {
    const { last, shown, resolved } = this
    const { medium, lighting, eyeFromUnit } = now
    const isDeforming = Boolean(medium.isAnimated?.() || medium.skin?.pose.lastMove)
    const isSame = medium === last?.medium && !isDeforming && lighting.signature === last.lighting.signature
    this.isStill = isSame && eyeFromUnit.equals(last.eyeFromUnit)
    this.blending =
      BLENDINGS[isDeforming ? 'deforming' : !this.isStill ? 'moving' : this.isStirred ? 'stirred' : 'still']
    const most = shown ? Math.round(this.blending.frames / (1 + slipBetween(shown.placement, now) ** 2)) : 0
    this.age = shown && most > 0 ? shown.age + 1 : 0
    this.frames = resolved && this.turn > 0 ? Math.min(resolved.frames + 1, most) : 0
    this.last = now
  }
}

/** The pixels by which reprojection may miss what the last frame showed. It is infinite after a cut. */
function slipBetween(last: Placement, { medium, box, eyeFromUnit, pixelSize, lighting }: Placement): number {
  if ((last.medium.growth ?? last.medium) !== (medium.growth ?? medium)) return Number.POSITIVE_INFINITY
  const posing = (medium.skin?.pose.lastMove ?? 0) / pixelSize
  if (eyeFromUnit.equals(last.eyeFromUnit))
    return hasLightJumped(last.lighting, lighting) ? Number.POSITIVE_INFINITY : posing
  const radius = Math.max(box.half[0], box.half[1], box.half[2])
  const angle = angleBetween(last.eyeFromUnit, eyeFromUnit, box.center, radius)
  if (angle > CUT) return Number.POSITIVE_INFINITY
  return posing + (medium.isosurface ? 0 : (SPREAD * radius * angle) / pixelSize)
}

/** About how far a ball in unit space has turned, stretched or moved as the eye sees it, in radians. */
function angleBetween({ m: before }: Matrix, { m: now }: Matrix, center: Vec3, radius: number): number {
  let [turn, size, shift, distance] = [0, 0, 0, 0]
  for (let axis = 0; axis < 3; axis++) {
    let [place, move] = [now[12 + axis], now[12 + axis] - before[12 + axis]]
    for (let i = 0, at = axis; i < 3; i++, at += 4) {
      turn += (now[at] - before[at]) ** 2
      size += now[at] ** 2
      place += center[i] * now[at]
      move += center[i] * (now[at] - before[at])
    }
    shift += move ** 2
    distance += place ** 2
  }
  return Math.sqrt(Math.max(turn / size, shift / Math.max(distance, (radius ** 2 * size) / 3)))
}

/** Whether a light has come, gone, leapt or been switched, which is more than a flame's flicker. */
function hasLightJumped({ sources: before, signature }: Lighting, { sources, signature: now }: Lighting): boolean {
  const differ = ([...a]: Readonly<Vec3>, [...b]: Readonly<Vec3>, share: number): boolean =>
    length(add(a, b, -1)) > share * Math.max(length(a), length(b))
  return (
    signature !== now &&
    (before.length !== sources.length ||
      sources.some(
        (light, i) =>
          differ(light.position, before[i].position, 2 * CUT) || differ(light.diffuse, before[i].diffuse, 0.4),
      ))
  )
}

/** The histories of each view, for the media that showed in its last frame. */
export class TemporalHistories {
  private readonly byOwner = new WeakMap<object, Map<MediumProxy, TemporalHistory>[]>()

  /** Starts a view's frame. The function that it returns gives a medium's history; histories that are not asked for are dropped. */
  renew({ owner, pass }: View, isStirring: boolean): (proxy: MediumProxy) => TemporalHistory {
    const passes = this.byOwner.get(owner) ?? []
    const [before, now] = [passes[pass], new Map<MediumProxy, TemporalHistory>()]
    passes[pass] = now
    this.byOwner.set(owner, passes)
    return (proxy) => {
      const history = before?.get(proxy) ?? new TemporalHistory()
      history.isStirred = isStirring
      now.set(proxy, history)
      return history
    }
  }
}
