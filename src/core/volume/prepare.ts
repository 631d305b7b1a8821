import { brickStatsOf } from './bounds/brickStats.js'
import { isSplatModel, type VolumeData } from './checkData.js'
import { type Contents, createPuff } from './defaults.js'
import { commonBoxOf, type VoxelBox } from './lattice.js'
import { type Cloud, cloudOf, type Points, sampleCloud } from './points.js'
import { type Channels, channelsOf, movedTo, shownAs } from './sparse/channels.js'
import { type BuildOptions, buildModel, type SplatModel } from './splatModel.js'
import { survey, surveyIn } from './survey.js'
import { parseVolume } from './volume.js'

export type PrepareOptions = BuildOptions & { isHasty?: boolean }

/** What all the frames of a volume are shown by: the box that is centred and sized, and the values that are mapped. */
export interface Summary extends VoxelBox, Contents {
  /** The highest temperature, or 0 if it has none. */
  readonly heatPeak: number
}

export interface Prepared {
  readonly frames: readonly SplatModel[]
  /** What `brickStatsOf` gives for each. */
  readonly stats: readonly Float32Array[]
  /** The points that the one frame was sampled from, if it was. */
  readonly cloud?: Cloud
}

/** Builds the models of any data in memory. */
export function prepareVolume(data: VolumeData | null, options: PrepareOptions): Prepared {
  if (isSplatModel(data)) return prepareModels([data])
  if (data && 'positions' in data) return preparePoints(data, options)
  const frames = [data ?? createPuff()].flat().map((frame) => channelsOf(parseVolume(frame, 'volume')))
  return prepareFrames(frames, options)
}

/** The frames share the memory limit. Those that have an origin are lined up in one box. */
export function prepareFrames(
  frames: readonly Channels[],
  { onProgress, memoryLimitMiB = 256, ...options }: PrepareOptions,
): Prepared {
  const box = commonBoxOf(frames)
  const volumes = frames.map((frame) => shownAs(box.origin ? movedTo(box, frame) : frame, options.noData))
  const values = survey(volumes.map(({ data }) => data))
  return prepareModels(
    volumes.map((volume, i) =>
      buildModel(volume, values, {
        ...options,
        memoryLimitMiB: Math.max(memoryLimitMiB / volumes.length, 0.01),
        onProgress: (done) => onProgress?.((i + done) / volumes.length),
      }),
    ),
  )
}

/** What one frame of a streamed series may take: two are shown, and two more can be on their way. */
export function frameLimitMiB(memoryLimitMiB: number, frameCount: number): number {
  return Math.max(memoryLimitMiB / Math.min(frameCount, 4), 0.01)
}

function prepareModels(frames: readonly SplatModel[]): Prepared {
  return { frames, stats: frames.map(brickStatsOf) }
}

function preparePoints(points: Points, { memoryLimitMiB = 256, ...options }: PrepareOptions): Prepared {
  const cloud = cloudOf(points)
  // Points' colours take four bytes a cell, and may have half of the memory.
  const mostCells = cloud.colors && Math.min(Math.floor(Math.cbrt(memoryLimitMiB * 2 ** 17)), 160)
  const { volume, colors } = sampleCloud(cloud, mostCells)
  const left = memoryLimitMiB - (colors?.texels.length ?? 0) / 2 ** 20
  const { frames, stats } = prepareFrames([channelsOf(volume)], { ...options, memoryLimitMiB: left })
  return { frames: [{ ...frames[0], colors }], stats, cloud }
}

export function summaryOf(models: readonly SplatModel[]): Summary {
  return {
    ...commonBoxOf(models),
    ...surveyIn(models.reduce((best, model) => (model.peak > best.peak ? model : best))),
    kind: models[0].kind,
    heatPeak: models.reduce((peak, { heat }) => Math.max(peak, heat?.peak ?? 0), 0),
  }
}
