import { sharedArea } from '../../../gpu/rect.js'
import type { FoggedView } from '../../view/viewFog.js'
import { ENDLESS, MAX_CUTS, NUDGE } from './depthSlices.js'
import type { TransparentDraw } from './transparentDraws.js'

/** The part of a view's fog between two depths. */
export interface FogSlice {
  readonly from: number
  readonly to: number
  /** Farther ones are drawn first. */
  readonly distance: number
}

/**
 * The fog is drawn before everything transparent, which then adds the fog in front of itself. It is cut only at the
 * draws that cannot read it, and the slices come from far to near.
 */
export function sliceFog({ footprint, isReadBy }: FoggedView, draws: readonly TransparentDraw[]): FogSlice[] {
  const within = draws
    .filter(({ drawer }) => !isReadBy(drawer))
    .filter((each) => each.depth > footprint.nearest && sharedArea(each.footprint, footprint) > 0)
    .sort((a, b) => b.distance - a.distance)
  const slices: FogSlice[] = []
  let to = ENDLESS
  let distance = within.length > MAX_CUTS ? within[within.length - MAX_CUTS].distance * (1 + NUDGE) + NUDGE : ENDLESS
  for (const draw of within.slice(-MAX_CUTS)) {
    const from = Math.min(draw.depth, to)
    slices.push({ from, to, distance })
    to = from
    distance = draw.distance * (1 - NUDGE)
  }
  return [...slices, { from: -ENDLESS, to, distance }]
}
