import type { VolumeData } from '../core/volume/checkData.js'
import type { Points } from '../core/volume/points.js'
import { type Prepared, prepareVolume } from '../core/volume/prepare.js'
import {
  fetchVolumeData,
  type ReadVolumeOptions,
  readPoints,
  readVolume,
  readVolumeSeries,
} from '../core/volume/read.js'
import type { VolumeSource } from '../core/volume/source.js'
import type { BuildOptions } from '../core/volume/splatModel.js'
import type { Volume } from '../core/volume/volume.js'

export const volumeTasks = {
  readVolume: ({ source, ...options }: ReadVolumeOptions & { source: VolumeSource }): Promise<Volume> =>
    readVolume(source, options),
  readVolumeSeries: (source: VolumeSource): Promise<Volume[]> => readVolumeSeries(source),
  readPoints: (source: VolumeSource): Promise<Points> => readPoints(source),
  prepareVolume: async (
    { source, options }: { source: VolumeData | string | null; options: BuildOptions },
    onProgress: BuildOptions['onProgress'],
  ): Promise<Prepared> =>
    prepareVolume(typeof source === 'string' ? await fetchVolumeData(source) : source, { ...options, onProgress }),
}
