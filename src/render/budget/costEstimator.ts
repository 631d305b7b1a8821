// Estimates a medium's samples per ray from a count some frames old, with a margin that grows with what has changed since.

import { mix } from '../../core/scalar.js'
import { areaOf } from '../../gpu/rect.js'
import type { Medium } from '../media/medium.js'
import type { Measurement } from '../view/temporalHistory.js'
import type { Tile } from '../view/tiles.js'
import type { VisibleMedium } from '../view/visibleMedia.js'

/** A measurement falls to no less than this share of the last, since a wall that hides a medium now may soon be gone. */
const SLOWEST_DECAY = 0.9

/** The share of a ray's samples at the full step that it takes at another. Skipping and shading cost the same at any step. */
export function stepShareOf({ cost, isosurface }: Medium, step: number): number {
  const fixed = isosurface ? 0.7 : 0.2
  return fixed + ((1 - fixed) * cost.fullStep) / step
}

export function recordSamples(
  { history, medium, texels, rayCount, step, eyeFromUnit, footprint }: Tile,
  samples: number,
): void {
  const perRay = samples / (areaOf(texels) * rayCount * stepShareOf(medium, step))
  const share = Math.max(perRay / (medium.cost.mostSamples || 1), SLOWEST_DECAY * (history.measurement?.share ?? 0))
  history.measurement = { perRay, share, medium, eyeFromUnit, pixels: areaOf(footprint) }
}

/** The samples per ray at the full step. */
export function estimateSamples(visible: VisibleMedium): number {
  const { mostSamples } = visible.medium.cost
  const { measurement } = visible.history
  if (!measurement) return mostSamples
  const change = Math.min(changeSince(visible, measurement), 1)
  const { share } = measurement
  return mostSamples * Math.max(share * (1.08 + Math.min(1.5 * change, 0.4)), mix(share, 1, change ** 2))
}

/** 0 where the view and the medium are as they were, and 1 or more where the measurement says nothing any longer. */
function changeSince(now: VisibleMedium, then: Measurement): number {
  const a = now.eyeFromUnit.m
  const b = then.eyeFromUnit.m
  const size = Math.max(lengthAt(b, 0), lengthAt(b, 4), lengthAt(b, 8))
  const turned = Math.max(distanceAt(a, b, 0), distanceAt(a, b, 4), distanceAt(a, b, 8)) / size
  const moved = distanceAt(a, b, 12) / Math.max(lengthAt(b, 12), size / 2)
  const grown = Math.abs(Math.log(areaOf(now.footprint) / then.pixels))
  const changed = now.medium === then.medium ? 0 : now.medium.transfer === then.medium.transfer ? 0.1 : 0.4
  return 0.5 * turned + 0.7 * moved + 0.3 * grown + changed
}

function lengthAt(m: ArrayLike<number>, at: number): number {
  return Math.sqrt(m[at] ** 2 + m[at + 1] ** 2 + m[at + 2] ** 2)
}

function distanceAt(a: ArrayLike<number>, b: ArrayLike<number>, at: number): number {
  return Math.sqrt((a[at] - b[at]) ** 2 + (a[at + 1] - b[at + 1]) ** 2 + (a[at + 2] - b[at + 2]) ** 2)
}
