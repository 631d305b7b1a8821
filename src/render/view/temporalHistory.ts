import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Rect } from '../../gpu/rect.js'
import type { Medium } from '../media/medium.js'
import type { MediumProxy } from '../media/mediumProxy.js'
import type { View } from './view.js'

/** What one view keeps of one medium from frame to frame. */
export class TemporalHistory {
  /** Whether its picture would be the same as the last frame's. */
  isStill = false
  /** Where its pixels are in the last frame's resolved target, if they are. */
  resolved?: { readonly colors: object; readonly texels: Rect; readonly texelFromUnit: Matrix; readonly step: number }
  private medium?: Medium
  private numbers: readonly number[] = []

  forget(): void {
    this.medium = this.resolved = undefined
  }

  /** Notes this frame's state. `numbers` are all that the picture depends on, beyond the medium itself. */
  record(medium: Medium, numbers: readonly number[]): void {
    const isSame = medium === this.medium && !medium.isAnimated && !medium.skin
    this.isStill =
      isSame && numbers.length === this.numbers.length && numbers.every((value, i) => value === this.numbers[i])
    this.medium = medium
    this.numbers = numbers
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
