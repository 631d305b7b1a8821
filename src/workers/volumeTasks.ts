import type { VolumeData } from '../core/volume/checkData.js'
import type { VoxelBox } from '../core/volume/lattice.js'
import type { Points } from '../core/volume/points.js'
import type { Prepared, Summary } from '../core/volume/prepare.js'
import {
  listVolumeGrids,
  type ReadVolumeOptions,
  readPoints,
  readVolume,
  readVolumeSeries,
} from '../core/volume/read.js'
import { openVolume, prepareFrame, type Series, type SeriesOptions } from '../core/volume/series.js'
import type { SeriesSource, VolumeSource } from '../core/volume/source.js'
import type { VolumeGrid } from '../core/volume/vdb/grids.js'
import type { Volume } from '../core/volume/volume.js'

interface FrameInput {
  source: VolumeSource
  summary: Summary
  within: VoxelBox
  options: SeriesOptions
}

export const volumeTasks = {
  readVolume: ({ source, ...options }: ReadVolumeOptions & { source: VolumeSource }): Promise<Volume> =>
    readVolume(source, options),
  readVolumeSeries: ({ source, ...options }: ReadVolumeOptions & { source: SeriesSource }): Promise<Volume[]> =>
    readVolumeSeries(source, options),
  listVolumeGrids: (source: VolumeSource): Promise<VolumeGrid[]> => listVolumeGrids(source),
  readPoints: (source: VolumeSource): Promise<Points> => readPoints(source),
  openVolume: (
    { source, options }: { source: VolumeData | SeriesSource | null; options: SeriesOptions },
    onProgress: SeriesOptions['onProgress'],
  ): Promise<Prepared | Series> => openVolume(source, { ...options, onProgress }),
  prepareFrame: ({ source, summary, within, options }: FrameInput): Promise<Prepared> =>
    prepareFrame(source, summary, within, options),
}
