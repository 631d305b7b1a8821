import { allocate } from '../../core/budget/allocate.js'
import { areaOf } from '../../gpu/rect.js'
import { medium } from '../../presets/budgets.js'
import type { SampleCount } from '../passes/sampleCount/sampleCountPass.js'
import { roomOf } from '../view/historyLayout.js'
import type { LayoutLimits, Sampling, TileLayout } from '../view/tiles.js'
import { layOutTiles, raysOf } from '../view/tiles.js'
import type { View, ViewSource } from '../view/view.js'
import type { VisibleMedium } from '../view/visibleMedia.js'
import { estimateSamples, recordSamples, stepShareOf } from './costEstimator.js'
import type { FogRequest, Marched } from './fogRequest.js'
import type { FrameTimer } from './frameTimer.js'
import type { SamplingRate, SamplingRequest } from './sampling.js'
import { costOf, requestOf, samplingOf } from './sampling.js'
import { supersample } from './supersampling.js'

const WARM_UP_RAYS = 24
/** A medium's quality is raised by at most this factor with what others leave. */
const MOST_GAIN = 1.5

/** What one view asked for, and what it got. */
interface Plan {
  readonly view: ViewSource
  readonly requests: readonly SamplingRequest[]
  readonly samplings: readonly Sampling[]
  readonly fog?: FogRequest
  readonly fogQuality: number
}

/** Shares the budget among the media of all the views in a frame. */
export class SamplingPlanner {
  /** The samples per ray that show as white, or 0 for no heat map. */
  heatScale = 0

  private readonly timer: FrameTimer
  readonly rateOf: (entity: number) => SamplingRate | undefined
  private reserved = 0
  /** The plans of this frame's views so far, and those of the last frame's that have not come again yet. */
  private served: Plan[] = []
  private expected: Plan[] = []
  private ended = { plans: [] as readonly Plan[], isOverBudget: false }

  constructor(timer: FrameTimer, rateOf: SamplingPlanner['rateOf']) {
    this.timer = timer
    this.rateOf = rateOf
  }

  /** The samples that this frame may take. */
  get limit(): number {
    return this.timer.limit
  }

  /** The last frame's figures. */
  get last(): { samples: number; isOverBudget: boolean; marched: Map<number, Marched> } {
    const marched = new Map<number, Marched>()
    let total = 0
    for (const { view, requests, samplings, fog, fogQuality } of this.ended.plans) {
      const parts = requests.map(({ visible }, i) => [visible.proxy.entity, figuresOf(visible, samplings[i])] as const)
      for (const [entity, part] of [...(fog?.figuresAt(fogQuality) ?? []), ...parts]) {
        const before = marched.get(entity)
        const shown = view.kind === 'camera' || !before ? part : before
        marched.set(entity, { ...shown, samples: part.samples + (before?.samples ?? 0) })
        total += part.samples
      }
    }
    return { samples: total, isOverBudget: this.ended.isOverBudget, marched }
  }

  /** Decides how finely to march each of a view's media, and lays their tiles out. */
  plan(view: View, visibleMedia: readonly VisibleMedium[], limits: LayoutLimits, fog?: FogRequest): TileLayout {
    const requests = this.requestsOf(view, visibleMedia)
    this.expected = this.expected.filter(({ view: { owner, pass } }) => owner !== view.owner || pass !== view.pass)
    const demands = [{ requests, fog }, ...this.expected].flatMap((each) => [
      ...each.requests,
      ...(each.fog ? [each.fog] : []),
    ])
    const available = this.timer.limit - this.reserved
    const qualities = allocate(demands, available)
    const fogQuality = fog ? qualities[requests.length] : 0
    this.reserved += fogQuality * (fog?.cost ?? 0)
    // What rounding leaves of one medium's share goes to the next.
    let unspent = 0
    const samplings = requests.map((request, i) => {
      const { visible, cost, most } = request
      const quality = Math.min(qualities[i] + unspent / cost, MOST_GAIN * qualities[i], most)
      const sampling = samplingOf(request, quality, view.kind === 'camera' && visible.history.isStill)
      unspent = Math.max(unspent + cost * qualities[i] - costOf(request, sampling), 0)
      visible.history.quality = qualities[i]
      this.reserved += cost * qualities[i]
      return sampling
    })
    const promised = demands.reduce((sum, { cost }, i) => sum + cost * qualities[i], 0)
    if (view.kind === 'camera') this.reserved += supersample(requests, samplings, available - promised)
    // Above the default budget, memory may grow with the samples.
    const room = roomOf(view) * Math.max(this.timer.limit / medium.samplesPerFrame, 1)
    const layout = layOutTiles(view, visibleMedia, samplings, { ...limits, room })
    this.served.push({ view, requests, samplings: layout.tiles, fog, fogQuality })
    return { ...layout, fogQuality }
  }

  /** A few rays of each medium, to measure their cost; or none, if all fit the budget whatever they cost. */
  planWarmUp(view: View, visibleMedia: readonly VisibleMedium[]): Sampling[] | undefined {
    const requests = this.requestsOf(view, visibleMedia)
    if (requests.reduce((sum, { cost }) => sum + cost, 0) <= this.timer.limit) return undefined
    return requests.map(({ visible: { footprint }, finestStep, usesHull }) => ({
      step: finestStep,
      coarsening: 1,
      spacing: [Math.max(footprint.width / WARM_UP_RAYS, 1), Math.max(footprint.height / WARM_UP_RAYS, 1)],
      usesHull,
    }))
  }

  record(counts: readonly SampleCount[]): void {
    for (const [tile, samples] of counts) recordSamples(tile, samples)
  }

  endFrame(): void {
    this.ended = { plans: this.served, isOverBudget: this.reserved > 1.001 * this.timer.limit }
    this.timer.endFrame(this.reserved)
    this.reserved = 0
    this.expected = this.served
    this.served = []
  }

  private requestsOf(view: View, visibleMedia: readonly VisibleMedium[]): SamplingRequest[] {
    const isFree = this.timer.limit === Number.POSITIVE_INFINITY
    return visibleMedia.map((visible) => requestOf(view, visible, this.rateOf(visible.proxy.entity), isFree))
  }
}

function figuresOf(visible: VisibleMedium, { step, spacing, rayCount = 1 }: Sampling): Marched {
  const perRay = visible.history.measurement?.perRay ?? estimateSamples(visible)
  const samples = areaOf(raysOf(visible.footprint, spacing)) * rayCount * stepShareOf(visible.medium, step) * perRay
  return { samples, step, resolution: 1 / Math.sqrt(spacing[0] * spacing[1]) }
}
