// Detail of about a pixel cannot be blended over frames while it moves, without blur. Small media take more rays instead.

import { areaOf } from '../../gpu/rect.js'
import { SUBRAYS } from '../passes/march/uniforms.js'
import { isSparse, type Sampling } from '../view/tiles.js'
import { costOf, type SamplingRequest } from './sampling.js'

/** The pixels of a view that may be supersampled. */
const MOST_PIXELS = 80 ** 2

/** Gives more rays to the first of the samplings that want them, within `spare` samples. Returns what that costs. */
export function supersample(requests: readonly SamplingRequest[], samplings: Sampling[], spare: number): number {
  let [pixels, spent] = [0, 0]
  for (let i = 0; i < requests.length; i++) {
    const { medium, history, footprint } = requests[i].visible
    if (!medium.canSupersample || medium.jitter !== 'pixels' || history.isStill || !history.isWorthKeeping) continue
    if (isSparse(samplings[i]) || pixels + areaOf(footprint) > MOST_PIXELS) continue
    const cost = (SUBRAYS - 1) * costOf(requests[i], samplings[i])
    if (spent + cost > spare) continue
    samplings[i] = { ...samplings[i], rayCount: SUBRAYS }
    pixels += areaOf(footprint)
    spent += cost
  }
  return spent
}
