// What a view's fog asks of the budget, and the grid that it makes of its share.

import { clamp } from '../../../core/scalar.js'
import type { Footprint } from '../../../gpu/rect.js'
import { areaOf } from '../../../gpu/rect.js'
import { SLICES_PER_ROW } from '../../../materials/froxel/uniforms.js'
import { medium } from '../../../presets/budgets.js'
import type { FogRequest, Marched } from '../../budget/fogRequest.js'
import type { SamplingRate } from '../../budget/sampling.js'
import { VIEW_WEIGHTS, WIDEST_SPACING } from '../../budget/sampling.js'
import type { View } from '../../view/view.js'
import { FroxelGrid } from './froxelGrid.js'
import type { VisibleMist } from './mist.js'

/** The froxels for each pixel of a view, which make columns 8 pixels wide; and the fewest and most that they come to. */
const [FROXELS_PER_PIXEL, FEWEST_FROXELS, USUAL_FROXELS] = [0.75, 300_000, 1_000_000]
/** A budget above the default raises that in proportion, up to this limit on memory. */
const MOST_FROXELS = 4_000_000
const [FEWEST_SLICES, MOST_SLICES, MOST_PINNED_SLICES] = [32, 96, 256]
/** Each slice is about 5% thicker than the last. */
const SLICES_PER_LOG = 19
/** Slices start thin, since a torch's beam is narrowest near the eye, and grow 12 times over the nearest volume. */
const KNEE_SHARE = 0.09
const LEAST_SPACING = 2
/** Fog is smooth, so it shows missing froxels less than a medium shows missing rays. */
const WEIGHT = 0.1

export interface GridRequest extends FogRequest {
  gridAt(quality: number): FroxelGrid
}

export interface GridLimits {
  readonly samples: number
  readonly maxSide: number
  rateOf(entity: number): SamplingRate | undefined
}

export function requestGrid(
  view: View,
  mists: readonly VisibleMist[],
  footprint: Footprint,
  { samples, maxSide, rateOf }: GridLimits,
): GridRequest {
  const rates = mists.map(({ proxy }) => rateOf(proxy.entity))
  const mostOf = (of: (mist: VisibleMist, i: number) => number): number => Math.max(...mists.map(of))
  const span = footprint.farthest - footprint.nearest
  const firstEnd = -mostOf((each) => -each.footprint.farthest) - footprint.nearest
  const knee = Math.max(footprint.nearest, 0) + KNEE_SHARE * clamp(firstEnd, 0.01 * span, span)
  const usual = Math.max(SLICES_PER_LOG * Math.log1p(span / knee), mostOf(slicesForNoise))
  const wanted = mostOf((mist, i) =>
    slicesFor(rates[i], span / longestSideOf(mist), clamp(usual, FEWEST_SLICES, MOST_SLICES)),
  )
  const slices = SLICES_PER_ROW * Math.ceil(Math.min(wanted, MOST_PINNED_SLICES) / SLICES_PER_ROW - 1e-6)

  const spacingFor = (froxels: number): number => Math.sqrt((areaOf(footprint) * slices) / froxels)
  // The atlas is twice as tall where there is negative density.
  const longest = Math.max(footprint.width * SLICES_PER_ROW, (2 * footprint.height * slices) / SLICES_PER_ROW)
  const fitting = Math.max(spacingFor(MOST_FROXELS), (1.05 * longest) / maxSide)
  const pinned = mostOf((_, i) => rates[i]?.resolution ?? 0)
  const usualFroxels = clamp(FROXELS_PER_PIXEL * areaOf(view), FEWEST_FROXELS, USUAL_FROXELS)
  const unpinned = Math.max(spacingFor(usualFroxels * Math.max(samples / medium.samplesPerFrame, 1)), LEAST_SPACING)
  const finest = Math.max(pinned > 0 ? 1 / pinned : unpinned, fitting)
  const gridAt = (quality: number): FroxelGrid => new FroxelGrid(footprint, knee, slices, finest / Math.sqrt(quality))
  const best = gridAt(1)
  const filled = mists.reduce((sum, each) => sum + best.countIn(each.footprint), 0)
  return {
    // An empty froxel is still lit and summed.
    cost: Math.max(areaOf(best.atlas), filled),
    weight: WEIGHT * areaOf(footprint) * VIEW_WEIGHTS[view.kind] * mostOf((_, i) => rates[i]?.priority ?? 1),
    least: pinned > 0 ? 1 : Math.min(finest / (2 * WIDEST_SPACING), 1) ** 2,
    most: 1,
    gridAt,
    figuresAt: (quality) => mists.map((mist) => [mist.proxy.entity, figuresOf(mist, gridAt(quality))]),
  }
}

function figuresOf(mist: VisibleMist, grid: FroxelGrid): Marched {
  const { nearest, farthest } = grid.footprint
  return {
    samples: grid.countIn(mist.footprint),
    step: (farthest - nearest) / grid.slices / longestSideOf(mist),
    resolution: Math.sqrt(areaOf(grid.columns) / areaOf(grid.footprint)),
  }
}

/** `depth` is that of the grid, in the longest sides that a step is measured in. */
function slicesFor(rate: SamplingRate | undefined, depth: number, usual: number): number {
  const step = rate?.step ?? rate?.finestStep ?? Math.min(depth / usual, rate?.coarsestStep ?? Number.POSITIVE_INFINITY)
  return depth / step
}

/** Three for each feature along a volume. Level mist has no far end to resolve. */
function slicesForNoise({ medium: { values, followsEye }, box }: VisibleMist): number {
  return followsEye || values.noise === 0 ? 0 : 6 * values.frequency * Math.max(...box.half)
}

function longestSideOf({ box: { half }, eyeFromUnit: { m } }: VisibleMist): number {
  return 2 * Math.max(...half.map((side, axis) => side * Math.hypot(m[4 * axis], m[4 * axis + 1], m[4 * axis + 2])))
}
