// From the data values that a game writes to those that a model stores. They differ for level sets, which are stored
// negated, and beyond the range of a volume that has outliers, which are squeezed into its margins.

import { locate, mix } from '../../scalar.js'
import type { Color } from '../../schema.js'
import { compileTransfer, type TransferStop } from '../../transfer.js'
import { type Contents, defaultTransfer } from '../defaults.js'
import type { Survey } from '../survey.js'

const defaults = new WeakMap<Contents, readonly TransferStop[]>()

export function storedStopsOf(transfer: readonly TransferStop[] | null, contents: Contents): readonly TransferStop[] {
  if (!transfer) {
    if (!defaults.has(contents)) defaults.set(contents, withClearGaps(defaultTransfer(contents), contents))
    return defaults.get(contents) as readonly TransferStop[]
  }
  const stops = contents.kind === 'levelSet' ? transfer.map((stop) => ({ ...stop, value: -stop.value })) : transfer
  const { pit, least, peak, spike } = contents
  if (pit === undefined && spike === undefined) return withClearGaps(stops, contents)
  const matterAt = compileTransfer(stops)
  const [first, last] = [pit ?? least, spike ?? peak]
  const inner = stops.filter(({ value }) => value > first && value < last)
  const squeezed = [...[first, least, peak, last].map((value) => stopAt(value, matterAt(value))), ...inner].map(
    (stop) => ({ ...stop, value: squeeze(stop.value, contents) }),
  )
  return pit === undefined ? withClearGaps(squeezed, contents) : squeezed
}

export function storedValueOf(value: number, contents: Contents): number {
  return squeeze(contents.kind === 'levelSet' ? -value : value, contents)
}

/** The survey in the game's own values, for the panel. */
export function surveyOfData(contents: Contents): Contents {
  if (contents.kind !== 'levelSet') return contents
  const { range, least, peak, histogram } = contents
  return { ...contents, range: [-range[1], -range[0]], least: -peak, peak: -least, histogram: histogram.toReversed() }
}

function squeeze(value: number, { range: [low, high], pit, least, peak, spike }: Survey): number {
  const between = (from: number[], to: number[]): number => {
    const [below, above, share] = locate(from, value)
    return mix(to[below], to[above], share)
  }
  if (pit !== undefined && value < least && value >= pit) return between([pit, least], [low, least])
  return spike !== undefined && value > peak && value <= spike ? between([peak, spike], [peak, high]) : value
}

function stopAt(value: number, [red, green, blue, extinction, emission]: readonly number[]): TransferStop {
  return { value, color: [red, green, blue] as Color, extinction, emission }
}

/** Voxels with no data are stored below the data's least value. This makes a transfer function clear there. */
function withClearGaps(stops: readonly TransferStop[], { range: [low], least }: Survey): readonly TransferStop[] {
  if (low >= least) return stops
  const first = stopAt(least, compileTransfer(stops)(least))
  const edge = [0.4, 0.6].map((share, i) => ({
    ...first,
    value: mix(low, least, share),
    extinction: i * first.extinction,
  }))
  return [...edge, first, ...stops.filter(({ value }) => value > least)]
}

/** The values that a transfer table should span. One that is clear outside a narrow band gets all its entries there. */
export function windowOf(stops: readonly TransferStop[], { range: [low, high] }: Survey): [number, number] {
  const values = stops.map(({ value }) => value)
  const [from, to] = [Math.max(Math.min(...values), low), Math.min(Math.max(...values), high)]
  const margin = (to - from) / 2
  return from < to && to - from < (high - low) / 16
    ? [Math.max(from - margin, low), Math.min(to + margin, high)]
    : [low, high]
}

/** The same for a streamed series, whose later frames may leave the range that is known. */
export function openWindowOf(stops: readonly TransferStop[], contents: Survey): [number, number] {
  const values = stops.map(({ value }) => value)
  const [from, to] = [Math.min(...values), Math.max(...values)]
  return from < contents.range[0] || to > contents.range[1]
    ? [Math.min(from, contents.range[0]), Math.max(to, contents.range[1])]
    : windowOf(stops, contents)
}
