// What one medium asks of the budget, and how it spends the share that it gets.

import type { samplingRateSchema } from '../../components/samplingRate.js'
import type { Demand } from '../../core/budget/allocate.js'
import { clamp } from '../../core/scalar.js'
import type { ValuesOf } from '../../core/schema.js'
import type { Vec2 } from '../../gpu/rect.js'
import { areaOf } from '../../gpu/rect.js'
import type { Sampling } from '../view/tiles.js'
import type { View } from '../view/view.js'
import type { VisibleMedium } from '../view/visibleMedia.js'
import { estimateSamples, stepShareOf } from './costEstimator.js'

export const WIDEST_SPACING = 16
/** Quality falls at once, to keep the budget, and rises by at most this much a frame, so that it does not pop. */
const FASTEST_RISE = 1.3
export const VIEW_WEIGHTS = { camera: 1, target: 0.5, shadow: 0.15 }
/** A medium that fills the faces of a shadow map counts for no more texels of each than this, or it would starve the camera. */
const LARGEST_SHADOW = 256 ** 2
/** Setting a ray up takes as long as this many samples, even if it is then hidden or misses, so none is charged less. */
const RAY_COST = 2
/** An opaque surface has detail down to its pixels, so it shows the first ray that it loses. */
const ISOSURFACE_WEIGHT = 16
/** A smooth medium keeps its step while its features get this many rays across. */
const RAYS_PER_FEATURE = 5
/** Under a budget, the hull of a medium that is fewer pixels across than this is not drawn. */
const SMALLEST_HULL = 16

export type SamplingRate = Readonly<ValuesOf<typeof samplingRateSchema.fields>>

export interface SamplingRequest extends Demand {
  readonly visible: VisibleMedium
  /** At the full step. */
  readonly samplesPerRay: number
  readonly featurePixels: number
  readonly finestStep: number
  readonly coarsestStep: number
  readonly leastSpacing: number
  readonly widestSpacing: number
  readonly usesHull: boolean
}

/** `isFree` is set where the budget has no limit. */
export function requestOf(
  view: View,
  visible: VisibleMedium,
  rate: SamplingRate | undefined,
  isFree: boolean,
): SamplingRequest {
  const { medium, footprint, history, pixelSize } = visible
  const { fullStep, maxCoarsening, featureSize } = medium.cost
  const shownStep = isFree ? fullStep : (medium.cost.usualStep?.(pixelSize) ?? fullStep)
  const finestStep = rate?.step ?? rate?.finestStep ?? Math.min(shownStep, rate?.coarsestStep ?? 1)
  const coarsestStep = rate?.step ?? Math.max(rate?.coarsestStep ?? fullStep * maxCoarsening, finestStep)
  const leastSpacing = rate?.resolution ? 1 / rate.resolution : medium.cost.leastSpacing
  const widestSpacing = rate?.resolution ? leastSpacing : WIDEST_SPACING
  const area = areaOf(footprint)
  const samplesPerRay = estimateSamples(visible)
  const finestShare = stepShareOf(medium, finestStep)
  const least = ((leastSpacing / widestSpacing) ** 2 * stepShareOf(medium, coarsestStep)) / finestShare
  // Missing rays show least where features span many pixels, and a far medium draws the eye less than a near one.
  const featurePixels = featureSize / pixelSize
  const sharpness = medium.isosurface ? ISOSURFACE_WEIGHT : 1 / (1 + featurePixels / 4) ** 2
  const nearness = 1 / (1 + footprint.nearest / (20 * (footprint.farthest - footprint.nearest)))
  return {
    visible,
    samplesPerRay,
    featurePixels,
    finestStep,
    coarsestStep,
    leastSpacing,
    widestSpacing,
    usesHull: medium.hull !== undefined && (isFree || pixelSize * SMALLEST_HULL < 1),
    cost: (area / leastSpacing ** 2) * Math.max(finestShare * samplesPerRay, RAY_COST),
    weight:
      (view.kind === 'shadow' ? Math.min(area, LARGEST_SHADOW) : area) *
      (rate?.priority ?? 1) *
      VIEW_WEIGHTS[view.kind] *
      sharpness *
      nearness,
    isBrittle: medium.isosurface !== undefined,
    least,
    most: isFree ? 1 : clamp(FASTEST_RISE * history.quality, least, 1),
  }
}

/** What a sampling is charged. Rays come in whole numbers, so it may be less than the request's share. */
export function costOf({ visible, samplesPerRay }: SamplingRequest, { step, spacing }: Sampling): number {
  const perRay = Math.max(stepShareOf(visible.medium, step) * samplesPerRay, RAY_COST)
  return (areaOf(visible.footprint) / (spacing[0] * spacing[1])) * perRay
}

/** The smallest cell of whole pixels that has at least this area, and is not far from square. */
function cellOf(area: number): Vec2 {
  const down = Math.floor(Math.sqrt(area) + 1e-6)
  const across = (rows: number): number => Math.ceil(area / rows - 1e-6)
  return (down + 1) * across(down + 1) < down * across(down) ? [across(down + 1), down + 1] : [across(down), down]
}

/** A moving view gives up steps and rays together. A still one keeps its step, and its pixels get their rays in turn. */
export function samplingOf(request: SamplingRequest, quality: number, isStill: boolean): Sampling {
  const { visible, finestStep, coarsestStep, leastSpacing: least, widestSpacing: widest, usesHull } = request
  const { medium, footprint } = visible
  const yields = !medium.isosurface && least < widest
  const pixelsPerRay = least ** 2 / quality
  if (isStill && least < widest && pixelsPerRay <= widest ** 2)
    return { step: finestStep, coarsening: 1, spacing: cellOf(pixelsPerRay), usesHull, yields }
  const shareAt = (step: number): number => stepShareOf(medium, step) / stepShareOf(medium, finestStep)
  const unseen = Math.max(request.featurePixels / RAYS_PER_FEATURE / least, 1) ** 2
  let step = clamp(finestStep / Math.cbrt(quality * unseen), finestStep, coarsestStep)
  // Leaving out a few rays blurs more than longer steps do; and where rays cannot be left out, the steps must give.
  const wanted = quality > 0.7 ? quality : quality * (widest / least) ** 2
  while (shareAt(step) > wanted && step < coarsestStep) step = Math.min(1.03 * step, coarsestStep)
  const spacing = clamp(Math.sqrt(pixelsPerRay * shareAt(step)), least, widest)
  // Rounding the rays down keeps a small footprint within its share.
  const fitted = (side: number): number =>
    least === widest || spacing === least ? spacing : side / Math.max(Math.floor(side / spacing), 1)
  return {
    step,
    coarsening: step / finestStep,
    spacing: [fitted(footprint.width), fitted(footprint.height)],
    usesHull,
    yields,
  }
}
