import { brickStatsOf } from './bounds/brickStats.js'
import { isSplatModel, type VolumeData } from './checkData.js'
import { createPuff } from './defaults.js'
import { type Cloud, cloudOf, sampleCloud } from './points.js'
import { type BuildOptions, buildModel, type SplatModel } from './splatModel.js'
import { survey } from './survey.js'
import { parseVolume } from './volume.js'

export interface Prepared {
  readonly frames: readonly SplatModel[]
  /** What `brickStatsOf` gives for each. */
  readonly stats: readonly Float32Array[]
  /** The points that the one frame was sampled from, if it was. */
  readonly cloud?: Cloud
}

/** Builds the models of any data. The frames of a series share the memory limit. */
export function prepareVolume(
  data: VolumeData | null,
  { onProgress, memoryLimitMiB = 256, ...options }: BuildOptions & { isHasty?: boolean },
): Prepared {
  if (isSplatModel(data)) return { frames: [data], stats: [brickStatsOf(data)] }
  const cloud = data && 'positions' in data ? cloudOf(data) : undefined
  // Points' colours take four bytes a cell, and may have half of the memory.
  const sampled =
    cloud && sampleCloud(cloud, cloud.colors && Math.min(Math.floor(Math.cbrt(memoryLimitMiB * 2 ** 17)), 160))
  const volumes = [sampled?.volume ?? data ?? createPuff()].flat().map((frame) => parseVolume(frame, 'volume'))
  const values = survey(volumes.map((volume) => volume.data))
  const share = Math.max((memoryLimitMiB - (sampled?.colors?.texels.length ?? 0) / 2 ** 20) / volumes.length, 0.01)
  const frames = volumes.map((volume, i) => ({
    ...buildModel(volume, values, {
      ...options,
      memoryLimitMiB: share,
      onProgress: (done) => onProgress?.((i + done) / volumes.length),
    }),
    colors: sampled?.colors,
  }))
  return { frames, stats: frames.map(brickStatsOf), cloud }
}
