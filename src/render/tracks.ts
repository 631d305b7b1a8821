import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Rect } from './footprint.js'
import type { Medium } from './medium.js'
import type { MediumProxy } from './mediumProxy.js'
import type { View } from './view.js'

/** What one view remembers of one medium. */
export class Track {
  /** Whether the picture of it would be the same as last time. */
  isStill = false
  /** Where its pixels are in the view's history, if they are. */
  history?: { readonly colors: object; readonly texels: Rect; readonly texelFromUnit: Matrix; readonly step: number }
  private medium?: Medium
  private numbers: readonly number[] = []

  forget(): void {
    this.medium = this.history = undefined
  }

  /** `numbers` are all that the picture depends on, beyond the medium itself. */
  see(medium: Medium, numbers: readonly number[]): void {
    const isSame = medium === this.medium && !medium.isAnimated && !medium.skin
    this.isStill =
      isSame && numbers.length === this.numbers.length && numbers.every((value, i) => value === this.numbers[i])
    this.medium = medium
    this.numbers = numbers
  }
}

/** The tracks of each view, for the media that it saw last time. */
export class Tracks {
  private readonly byOwner = new WeakMap<object, Map<MediumProxy, Track>[]>()

  /** Starts a view's frame. The function that it returns gives a medium's track; tracks not asked for are dropped. */
  renew({ owner, pass }: View): (proxy: MediumProxy) => Track {
    const passes = this.byOwner.get(owner) ?? []
    const [before, now] = [passes[pass], new Map<MediumProxy, Track>()]
    passes[pass] = now
    this.byOwner.set(owner, passes)
    return (proxy) => {
      const track = before?.get(proxy) ?? new Track()
      now.set(proxy, track)
      return track
    }
  }
}
