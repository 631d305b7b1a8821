import { mix } from '../../core/scalar.js'
import type { Medium } from '../media/medium.js'
import type { TemporalHistory } from '../view/temporalHistory.js'
import type { Tile, VisibleMedium } from '../view/tiles.js'

/** Where a medium was seen from, and what a ray took there. */
interface Measurement {
  /** The samples per ray, as a share of the most that it could take. */
  readonly share: number
  readonly visible: VisibleMedium
}

/** What is left of an old measurement beside a lower one. A wall that hides a medium now may be gone in the next frame. */
const MEMORY = 0.9

/** The share of a ray's samples at the full step that it takes at another. Leaps and shading do not get fewer. */
export function stepShareOf({ cost, isosurface }: Medium, step: number): number {
  const fixed = isosurface ? 0.7 : 0.2
  return fixed + ((1 - fixed) * cost.fullStep) / step
}

/** Foresees what rays will take, from what they took some frames ago. The more has changed since, the more it allows. */
export class CostEstimator {
  private readonly measurements = new WeakMap<TemporalHistory, Measurement>()

  learn(tile: Tile, samples: number): void {
    const { history, medium, texels, step } = tile
    const share = samples / (texels.width * texels.height * stepShareOf(medium, step) * medium.cost.mostSamples || 1)
    this.measurements.set(history, {
      share: Math.max(share, MEMORY * (this.measurements.get(history)?.share ?? 0)),
      visible: tile,
    })
  }

  /** The samples per ray at the full step. */
  estimate(visible: VisibleMedium): number {
    const { mostSamples } = visible.medium.cost
    const measurement = this.measurements.get(visible.history)
    if (!measurement) return mostSamples
    const novelty = Math.min(noveltyOf(visible, measurement.visible), 1)
    return (
      mostSamples *
      Math.max(measurement.share * (1.03 + Math.min(1.5 * novelty, 0.4)), mix(measurement.share, 1, novelty ** 2))
    )
  }
}

function noveltyOf(now: VisibleMedium, then: VisibleMedium): number {
  const [a, b] = [now.eyeFromUnit.m, then.eyeFromUnit.m]
  const between = (from: number): number =>
    Math.hypot(a[from] - b[from], a[from + 1] - b[from + 1], a[from + 2] - b[from + 2])
  const size = Math.max(...[0, 4, 8].map((from) => Math.hypot(b[from], b[from + 1], b[from + 2])))
  const turned = Math.max(between(0), between(4), between(8)) / size
  const moved = between(12) / Math.max(Math.hypot(b[12], b[13], b[14]), size / 2)
  const grown = Math.abs(
    Math.log((now.footprint.width * now.footprint.height) / (then.footprint.width * then.footprint.height)),
  )
  const changed = now.medium === then.medium ? 0 : now.medium.transfer === then.medium.transfer ? 0.1 : 0.4
  return 0.5 * turned + 0.7 * moved + 0.3 * grown + changed
}
