import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Rect } from '../../gpu/rect.js'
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

/** Where a medium's pixels were left in a resolved target. */
interface Resolved {
  readonly colors: object
  readonly tile: {
    readonly eyeFromUnit: Matrix
    readonly footprint: Rect
    readonly resolved?: Rect
    readonly step: number
  }
  readonly view: View
}

/** What one view keeps of one medium from frame to frame. */
export class TemporalHistory {
  /** Whether its picture would be the same as the last frame's. */
  isStill = false
  /** How many frames have been blended before this one, and for how many of those it has been still. */
  age = 0
  stillAge = 0
  /** Whether its own shape has changed, so that reprojection cannot follow it. */
  isDeforming = false
  resolved?: Resolved
  /** The share of its full cost that it last got. */
  quality = 1
  /** What its rays took when they were last counted. */
  measurement?: Measurement
  private medium?: Medium
  private eyeFromUnit?: Matrix
  private signature = 0

  forget(): void {
    this.medium = this.resolved = undefined
  }

  /** Notes this frame's state. `signature` stands for the projection and the lights. */
  record(medium: Medium, eyeFromUnit: Matrix, signature: number): void {
    this.isDeforming = medium !== this.medium || Boolean(medium.isAnimated || medium.skin)
    this.isStill = !this.isDeforming && signature === this.signature && eyeFromUnit.equals(this.eyeFromUnit as Matrix)
    this.age = this.resolved && medium.transfer === this.medium?.transfer ? this.age + 1 : 0
    this.stillAge = this.isStill && this.age > 0 ? this.stillAge + 1 : 0
    this.medium = medium
    this.eyeFromUnit = eyeFromUnit
    this.signature = signature
  }
}

/** The histories of each view, for the media that showed in its last frame. */
export class TemporalHistories {
  private readonly byOwner = new WeakMap<object, Map<MediumProxy, TemporalHistory>[]>()

  /** Starts a view's frame. The function that it returns gives a medium's history; histories that are not asked for are dropped. */
  renew({ owner, pass }: View): (proxy: MediumProxy) => TemporalHistory {
    const passes = this.byOwner.get(owner) ?? []
    const [before, now] = [passes[pass], new Map<MediumProxy, TemporalHistory>()]
    passes[pass] = now
    this.byOwner.set(owner, passes)
    return (proxy) => {
      const history = before?.get(proxy) ?? new TemporalHistory()
      now.set(proxy, history)
      return history
    }
  }
}
