import { resolveUrl } from '../core/files/download.js'
import type { Points } from '../core/volume/points.js'
import type { ReadVolumeOptions } from '../core/volume/read.js'
import { filesOf, isUrl, isUrlList, type SeriesSource, type VolumeSource } from '../core/volume/source.js'
import type { VolumeGrid } from '../core/volume/vdb/grids.js'
import type { Volume } from '../core/volume/volume.js'
import { OneShotJobs } from './oneShotJobs.js'
import { runnerFor } from './runner.js'
import VolumeWorker from './volumeWorker.js?worker&inline'

const jobs = /* @__PURE__ */ new OneShotJobs(() =>
  runnerFor(VolumeWorker, async () => (await import('./volumeTasks.js')).volumeTasks),
)

/** Reads an OpenVDB, NanoVDB, NRRD or NIfTI volume in a worker, telling them apart by content. */
export function readVolume(source: VolumeSource, { signal, frame, raw }?: ReadVolumeOptions): Promise<Volume>
export async function readVolume(
  source: VolumeSource,
  { signal, ...options }: ReadVolumeOptions = {},
): Promise<Volume> {
  return jobs.run('readVolume', { source: postable(source), ...options }, { signal })
}

/** Reads every frame of a 4D file, of numbered files, or of a list of URLs, in a worker. */
export function readVolumeSeries(
  source: SeriesSource,
  options?: Omit<ReadVolumeOptions, 'frame' | 'raw'>,
): Promise<Volume[]>
export function readVolumeSeries(
  source: VolumeSource,
  { signal }?: Pick<ReadVolumeOptions, 'signal'>,
): Promise<Volume[]>
export async function readVolumeSeries(
  source: SeriesSource,
  { signal, ...options }: Omit<ReadVolumeOptions, 'frame' | 'raw'> = {},
): Promise<Volume[]> {
  const posted = isUrlList(source) ? (source.map(postable) as string[]) : postable(source)
  return jobs.run('readVolumeSeries', { source: posted, ...options }, { signal })
}

/** Lists the grids of an OpenVDB or NanoVDB file in a worker, and decodes none of their voxels. */
export async function listVolumeGrids(
  source: VolumeSource,
  { signal }: Pick<ReadVolumeOptions, 'signal'> = {},
): Promise<VolumeGrid[]> {
  return jobs.run('listVolumeGrids', postable(source), { signal })
}

/** Reads the vertices of a PLY file in a worker, with any radius, colour, and value, intensity or density. */
export async function readPoints(
  source: VolumeSource,
  { signal }: Pick<ReadVolumeOptions, 'signal'> = {},
): Promise<Points> {
  return jobs.run('readPoints', postable(source), { signal })
}

/** A worker does not know the page's address, and cannot be sent a `URL` or an iterator. */
function postable(source: VolumeSource): VolumeSource {
  if (isUrl(source)) {
    try {
      return resolveUrl(source).href
    } catch {
      return source // The reader will say what is wrong with it.
    }
  }
  return source instanceof ArrayBuffer || ArrayBuffer.isView(source) ? source : (filesOf(source) as File[])
}
