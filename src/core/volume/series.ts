// A series of files, one for each frame. It is summed up from a few of them, and then built a frame at a time.

import { guessedStatsOf } from './bounds/brickStats.js'
import { isSplatModel, type VolumeData } from './checkData.js'
import { framesOf } from './input.js'
import { commonBoxOf, type VoxelBox } from './lattice.js'
import { type Prepared, type PrepareOptions, prepareFrames, prepareVolume, type Summary, summaryOf } from './prepare.js'
import { loadSource } from './read.js'
import { isFileSource, type SeriesSource, type VolumeSource } from './source.js'
import { type Channels, shownAs } from './sparse/channels.js'
import { buildModel, type SplatModel } from './splatModel.js'
import { peakOf, survey, widened } from './survey.js'
import type { GridChoice } from './vdb/grids.js'

export type SeriesOptions = PrepareOptions & GridChoice

export interface Series {
  readonly sources: readonly VolumeSource[]
  readonly summary: Summary
}

/** The first, the middle and the last. */
const FRAMES_TO_SUM_UP = 3

/** Builds the models of any data or file. A series of files is only summed up. */
export async function openVolume(
  source: VolumeData | SeriesSource | null,
  options: SeriesOptions,
): Promise<Prepared | Series> {
  if (!isFileSource(source)) return prepareVolume(source, options)
  const sources = await framesOf(source)
  if (sources.length > 1) return { sources, summary: await sumUpSeries(sources, options, FRAMES_TO_SUM_UP) }
  const loaded = await loadSource(sources[0], options)
  return Array.isArray(loaded) ? prepareFrames(loaded, options) : prepareVolume(loaded, options)
}

/** From some evenly spread frames. One that cannot be read is left out, and is reported when it is due. */
export async function sumUpSeries(
  sources: readonly VolumeSource[],
  options: SeriesOptions,
  mostFrames: number,
): Promise<Summary> {
  const count = Math.min(mostFrames, sources.length)
  const picked = Array.from({ length: count }, (_, i) => sources[Math.round((i * (sources.length - 1)) / (count - 1))])
  const results = await Promise.allSettled(picked.map((source) => loadFrame(source, options)))
  const frames = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []))
  if (frames.length === 0) throw (results[0] as PromiseRejectedResult).reason
  if (frames.some(isSplatModel)) return summaryOf(frames.filter(isSplatModel))
  const volumes = frames as Channels[]
  return {
    ...commonBoxOf(volumes),
    ...survey(volumes.map(({ data }) => data)),
    kind: volumes[0].kind,
    heatPeak: Math.max(...volumes.map(({ temperature }) => (temperature ? peakOf(temperature) : 0))),
  }
}

/** One frame, in a box that holds `within` too, so that neighbours share a box and can be blended. */
export async function prepareFrame(
  source: VolumeSource,
  summary: Summary,
  within: VoxelBox,
  options: SeriesOptions,
): Promise<Prepared> {
  const frame = await loadFrame(source, options, within)
  const model = isSplatModel(frame) ? frame : buildModel(frame, widened(summary, frame.data), options)
  return { frames: [model], stats: [guessedStatsOf(model)] }
}

export async function loadFrame(
  source: VolumeSource,
  options: SeriesOptions,
  within?: VoxelBox,
): Promise<Channels | SplatModel> {
  const loaded = await loadSource(source, options, within)
  if (isSplatModel(loaded)) return loaded
  if (Array.isArray(loaded) && loaded.length === 1) return shownAs(loaded[0], options.noData)
  throw new Error('Each file of a series must hold one volume, not points or a series of its own')
}
