import type { samplingRateSchema } from '../../components/samplingRate.js'
import { allocate, type Demand } from '../../core/budget/allocate.js'
import { clamp } from '../../core/scalar.js'
import type { ValuesOf } from '../../core/schema.js'
import type { SampleCount } from '../passes/sampleCount/sampleCountPass.js'
import type { TemporalHistory } from '../view/temporalHistory.js'
import { pixelSizeOf, raysOf, type Sampling } from '../view/tiles.js'
import type { View, ViewSource } from '../view/view.js'
import type { VisibleMedium } from '../view/visibleMedia.js'
import { CostEstimator, stepShareOf } from './costEstimator.js'
import type { FrameTimer } from './frameTimer.js'

const WIDEST_SPACING = 16
/** Quality falls at once, to keep the budget, and rises by at most this much a frame, so that it does not pop. */
const FASTEST_RISE = 1.3
const VIEW_WEIGHTS = { camera: 1, target: 0.5, shadow: 0.15 }
const WARM_UP_RAYS = 24
/** Setting a ray up takes as long as this many samples, even if it is then hidden or misses, so it is charged too. */
const RAY_COST = 2
/** An opaque surface has detail down to its pixels, so it shows the first ray that it loses. */
const ISOSURFACE_WEIGHT = 16
/** A smooth medium keeps its step while its features get this many rays across. */
const RAYS_PER_FEATURE = 5

/** One entity's part in the last frame. */
export interface Marched {
  samples: number
  step: number
  resolution: number
}

type RateOf = (entity: number) => Readonly<ValuesOf<typeof samplingRateSchema.fields>> | undefined

interface Request extends Demand {
  readonly visible: VisibleMedium
  readonly featurePixels: number
  readonly steps: readonly [finest: number, coarsest: number]
  readonly spacings: readonly [least: number, widest: number]
}

/** Shares the budget among the media of all the views in a frame. */
export class SamplingPlanner {
  /** The samples per ray that show as white, or 0 for no heat map. */
  heatScale = 0
  last = { samples: 0, isOverBudget: false, marched: new Map<number, Marched>() }

  private readonly timer: FrameTimer
  private readonly rateOf: RateOf
  private readonly costs = new CostEstimator()
  private readonly qualities = new WeakMap<TemporalHistory, number>()
  private readonly counted = new WeakMap<TemporalHistory, number>()
  private current = { samples: 0, isOverBudget: false, marched: new Map<number, Marched>() }
  private reserved = 0
  /** The requests of the last frame's views that have not come yet in this one, and of those that have. */
  private expected: { view: ViewSource; requests: Request[] }[] = []
  private served: SamplingPlanner['expected'] = []

  constructor(timer: FrameTimer, rateOf: RateOf) {
    this.timer = timer
    this.rateOf = rateOf
  }

  /** Decides how finely to march each of a view's media. */
  plan(view: View, visibleMedia: readonly VisibleMedium[]): Sampling[] {
    const requests = visibleMedia.map((visible) => this.requestFor(view, visible))
    this.expected = this.expected.filter(({ view: { owner, pass } }) => owner !== view.owner || pass !== view.pass)
    this.served.push({ view, requests })
    const qualities = allocate(
      [...requests, ...this.expected.flatMap((each) => each.requests)],
      this.timer.limit - this.reserved,
    )
    const samplings = requests.map((request, i) => {
      const { history, proxy, footprint } = request.visible
      const sampling = samplingOf(request, qualities[i], view.kind === 'camera' && history.isStill)
      const { width, height } = raysOf(footprint, sampling.spacing)
      const samples =
        width *
        height *
        stepShareOf(proxy.medium, sampling.step) *
        (this.counted.get(history) ?? this.costs.estimate(request.visible))
      const marched = this.current.marched.get(proxy.entity)
      const shown =
        view.kind === 'camera' || !marched
          ? { step: sampling.step, resolution: 1 / Math.sqrt(sampling.spacing[0] * sampling.spacing[1]) }
          : marched
      this.current.marched.set(proxy.entity, { ...shown, samples: samples + (marched?.samples ?? 0) })
      this.current.samples += samples
      this.reserved += request.cost * qualities[i]
      this.qualities.set(history, qualities[i])
      return sampling
    })
    this.current.isOverBudget = this.reserved > 1.001 * this.timer.limit
    return samplings
  }

  /** A few rays of each medium, to measure their cost; or none, if all fit the budget whatever they cost. */
  planWarmUp(view: View, visibleMedia: readonly VisibleMedium[]): Sampling[] | undefined {
    const requests = visibleMedia.map((visible) => this.requestFor(view, visible))
    if (requests.reduce((sum, { cost }) => sum + cost, 0) <= this.timer.limit) return undefined
    return requests.map(({ visible: { footprint }, steps }) => ({
      step: steps[0],
      coarsening: 1,
      spacing: [Math.max(footprint.width / WARM_UP_RAYS, 1), Math.max(footprint.height / WARM_UP_RAYS, 1)],
    }))
  }

  record(counts: readonly SampleCount[]): void {
    for (const [tile, samples] of counts) {
      this.costs.record(tile, samples)
      this.counted.set(
        tile.history,
        samples / (tile.texels.width * tile.texels.height * stepShareOf(tile.medium, tile.step)),
      )
    }
  }

  endFrame(): void {
    this.timer.endFrame(this.reserved)
    this.last = this.current
    this.current = { samples: 0, isOverBudget: false, marched: new Map() }
    this.reserved = 0
    this.expected = this.served
    this.served = []
  }

  private requestFor(view: View, visible: VisibleMedium): Request {
    const { medium, footprint, proxy, history } = visible
    const { fullStep, maxCoarsening, leastSpacing, featureSize } = medium.cost
    const rate = this.rateOf(proxy.entity)
    const finest = rate?.step ?? rate?.finestStep ?? Math.min(fullStep, rate?.coarsestStep ?? 1)
    const coarsest = rate?.step ?? Math.max(rate?.coarsestStep ?? fullStep * maxCoarsening, finest)
    const spacings = rate?.resolution
      ? ([1 / rate.resolution, 1 / rate.resolution] as const)
      : ([leastSpacing, WIDEST_SPACING] as const)
    const area = footprint.width * footprint.height
    const least = ((spacings[0] / spacings[1]) ** 2 * stepShareOf(medium, coarsest)) / stepShareOf(medium, finest)
    // Missing rays show least where features span many pixels, and a far medium draws the eye less than a near one.
    const featurePixels = featureSize / pixelSizeOf(view, visible)
    const sharpness = medium.isosurface ? ISOSURFACE_WEIGHT : 1 / (1 + featurePixels / 4) ** 2
    const nearness = 1 / (1 + footprint.nearest / (20 * (footprint.farthest - footprint.nearest)))
    const isFree = this.timer.limit === Number.POSITIVE_INFINITY
    return {
      visible,
      featurePixels,
      steps: [finest, coarsest],
      spacings,
      cost: (area / spacings[0] ** 2) * (stepShareOf(medium, finest) * this.costs.estimate(visible) + RAY_COST),
      weight: area * (rate?.priority ?? 1) * VIEW_WEIGHTS[view.kind] * sharpness * nearness,
      isBrittle: Boolean(medium.isosurface),
      least,
      most: isFree ? 1 : clamp(FASTEST_RISE * (this.qualities.get(history) ?? 1), least, 1),
    }
  }
}

/** A moving view gives up steps and rays together. A still one keeps its step, and its pixels get their rays in turn. */
function samplingOf(
  { visible: { medium, footprint }, steps: [finest, coarsest], spacings: [least, widest], featurePixels }: Request,
  quality: number,
  isStill: boolean,
): Sampling {
  const pixelsPerRay = least ** 2 / quality
  if (isStill && least < widest && pixelsPerRay <= widest ** 2) {
    const across = Math.ceil(Math.sqrt(pixelsPerRay) - 1e-6)
    return { step: finest, coarsening: 1, spacing: [across, Math.ceil(pixelsPerRay / across - 1e-6)] }
  }
  const shareAt = (step: number): number => stepShareOf(medium, step) / stepShareOf(medium, finest)
  const unseen = Math.max(featurePixels / RAYS_PER_FEATURE / least, 1) ** 2
  let step = clamp(finest / Math.cbrt(quality * unseen), finest, coarsest)
  // Leaving out a few rays blurs more than longer steps do; and where rays cannot be left out, the steps must give.
  const wanted = quality > 0.7 ? quality : quality * (widest / least) ** 2
  while (shareAt(step) > wanted && step < coarsest) step = Math.min(1.03 * step, coarsest)
  const spacing = clamp(Math.sqrt(pixelsPerRay * shareAt(step)), least, widest)
  // Rounding the rays down keeps a small footprint within its share.
  const fitted = (side: number): number =>
    least === widest || spacing === least ? spacing : side / Math.max(Math.floor(side / spacing), 1)
  return { step, coarsening: step / finest, spacing: [fitted(footprint.width), fitted(footprint.height)] }
}
