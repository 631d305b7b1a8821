// Averages probes with those that air joins them to, and never reaches through rock.

import { entryOf } from '../collections.js'
import type { AirProbes } from './airProbes.js'
import { CHANNELS } from './ambientCube.js'
import { FACES } from './rayPattern.js'

/** A separable 3³ box filter. It holds its working memory for one solve, since fresh memory is slow to touch. */
export class Blur {
  private readonly spare: Float32Array
  /** How many sources each target sums, for each pair of their counts. */
  private readonly weights = new Map<string, Float32Array>()

  constructor(private readonly air: AirProbes) {
    this.spare = new Float32Array(CHANNELS * air.count)
  }

  /** Gives each of the first `targets` probes the mean of the casters round it. */
  spread(values: Float32Array, channels: number, targets = this.air.count): void {
    this.filter(values, channels, this.air.casters, targets)
  }

  /** A second blur, of all probes. The first leaves a square where one ray found a bright spot; this makes it round. */
  smooth(values: Float32Array, channels: number): void {
    this.filter(values, channels, this.air.count, this.air.count)
  }

  private filter(values: Float32Array, channels: number, sources: number, targets: number): void {
    const { spare } = this
    const weights = entryOf(this.weights, `${sources} ${targets}`, () => {
      this.sum(new Float32Array(targets).fill(1, 0, sources), 1, targets)
      return spare.slice(0, targets)
    })
    values.fill(0, channels * sources, channels * targets)
    this.sum(values, channels, targets)
    for (let air = 0, at = 0; air < targets; air++) {
      const share = 1 / (weights[air] || 1)
      for (const end = at + channels; at < end; at++) values[at] = share * spare[at]
    }
  }

  /** Leaves the sums in `spare`, and spoils `values`. */
  private sum(values: Float32Array, channels: number, count: number): void {
    for (let face = 0; face < FACES; face += 2) {
      if (face === 2) sumAlong(this.air, face, this.spare, values, channels, count)
      else sumAlong(this.air, face, values, this.spare, channels, count)
    }
  }
}

function sumAlong(
  air: AirProbes,
  face: number,
  from: Float32Array,
  to: Float32Array,
  channels: number,
  count: number,
): void {
  for (let i = 0, at = 0; i < count; i++) {
    const next = air.neighbour(i, face)
    const last = air.neighbour(i, face + 1)
    const hasNext = next >= 0 && next < count
    const hasLast = last >= 0 && last < count
    const ahead = channels * (next - i)
    const behind = channels * (last - i)
    const end = at + channels
    if (hasNext && hasLast) for (; at < end; at++) to[at] = from[at + behind] + from[at] + from[at + ahead]
    else for (; at < end; at++) to[at] = (hasLast ? from[at + behind] : 0) + from[at] + (hasNext ? from[at + ahead] : 0)
  }
}
