import { bakeColorField } from '../core/hypertexture/colorField.js'
import { bakeMeshField } from '../core/hypertexture/shapeField.js'
import { bakeSplatField } from '../core/hypertexture/splatBody.js'
import { meshChunk } from '../core/terrain/chunk.js'
import { layOutChunks } from '../core/terrain/layout.js'
import { fetchVolumeData, type Prepared, prepareVolume, type VolumeData } from '../core/volume/prepare.js'
import type { BuildOptions } from '../core/volume/splatModel.js'
import type { OnProgress } from './protocol.js'

/** The heavy work: functions from plain data to plain data. */
export const tasks = {
  bakeMeshField,
  bakeSplatField,
  bakeColorField,
  layOutChunks,
  meshChunk,
  prepareVolume: async (
    { source, options }: { source: VolumeData | string | null; options: BuildOptions },
    onProgress: OnProgress,
  ): Promise<Prepared> =>
    prepareVolume(typeof source === 'string' ? await fetchVolumeData(source) : source, { ...options, onProgress }),
}
