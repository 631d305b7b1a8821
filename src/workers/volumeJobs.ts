import { resolveUrl } from '../core/download.js'
import type { Points } from '../core/volume/points.js'
import type { ReadVolumeOptions } from '../core/volume/read.js'
import type { VolumeSource } from '../core/volume/source.js'
import { filesOf } from '../core/volume/source.js'
import type { Volume } from '../core/volume/volume.js'
import { OneShotJobs } from './oneShotJobs.js'
import { runnerFor } from './runner.js'
import VolumeWorker from './volumeWorker.js?worker&inline'

const jobs = /* @__PURE__ */ new OneShotJobs(() =>
  runnerFor(VolumeWorker, async () => (await import('./volumeTasks.js')).volumeTasks),
)

/** Reads an NRRD or NIfTI volume in a worker, telling them apart by content. */
export async function readVolume(
  source: VolumeSource,
  { signal, frame, raw }: ReadVolumeOptions = {},
): Promise<Volume> {
  return jobs.run('readVolume', { source: postable(source), frame, raw }, { signal })
}

/** Reads every frame of a 4D file, in a worker. */
export async function readVolumeSeries(
  source: VolumeSource,
  { signal }: Pick<ReadVolumeOptions, 'signal'> = {},
): Promise<Volume[]> {
  return jobs.run('readVolumeSeries', postable(source), { signal })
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
  if (typeof source === 'string' || source instanceof URL) {
    try {
      return resolveUrl(source).href
    } catch {
      return source // The reader will say what is wrong with it.
    }
  }
  return source instanceof ArrayBuffer || ArrayBuffer.isView(source) ? source : (filesOf(source) as File[])
}
