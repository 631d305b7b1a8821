import { mix } from '../../core/scalar.js'
import type { Medium } from '../media/medium.js'
import type { TemporalHistory } from '../view/temporalHistory.js'
import type { Tile } from '../view/tiles.js'
import type { VisibleMedium } from '../view/visibleMedia.js'

/** The samples that a medium's rays took in one view. */
interface Measurement {
  /** The samples per ray, as a share of the most that it could take. */
  readonly share: number
  readonly visible: VisibleMedium
}

/** A measurement falls to no less than this share of the last, since a wall that hides a medium now may soon be gone. */
const SLOWEST_DECAY = 0.9

/** The share of a ray's samples at the full step that it takes at another. Skipping and shading cost the same at any step. */
export function stepShareOf({ cost, isosurface }: Medium, step: number): number {
  const fixed = isosurface ? 0.7 : 0.2
  return fixed + ((1 - fixed) * cost.fullStep) / step
}

/** Estimates the samples per ray from a measurement some frames old, with a margin that grows with what has changed since. */
export class CostEstimator {
  private readonly measurements = new WeakMap<TemporalHistory, Measurement>()

  record(tile: Tile, samples: number): void {
    const { history, medium, texels, step } = tile
    const share = samples / (texels.width * texels.height * stepShareOf(medium, step) * medium.cost.mostSamples || 1)
    this.measurements.set(history, {
      share: Math.max(share, SLOWEST_DECAY * (this.measurements.get(history)?.share ?? 0)),
      visible: tile,
    })
  }

  /** The samples per ray at the full step. */
  estimate(visible: VisibleMedium): number {
    const { mostSamples } = visible.medium.cost
    const measurement = this.measurements.get(visible.history)
    if (!measurement) return mostSamples
    const change = Math.min(changeBetween(visible, measurement.visible), 1)
    return (
      mostSamples *
      Math.max(measurement.share * (1.03 + Math.min(1.5 * change, 0.4)), mix(measurement.share, 1, change ** 2))
    )
  }
}

/** 0 where the view and the medium are as they were, and 1 or more where the measurement says nothing any longer. */
function changeBetween(now: VisibleMedium, then: VisibleMedium): number {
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
