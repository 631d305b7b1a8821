import { max3dTextureSide } from '../../babylon/internals.js'
import type { VolumeSplatValues } from '../../components/volumeSplat.js'
import { messageOf, resolveUrl } from '../../core/files/download.js'
import { FieldError } from '../../core/schema.js'
import { buildFields, gridFields } from '../../core/volume/buildFields.js'
import { isSplatModel } from '../../core/volume/checkData.js'
import { boxOf, type VoxelBox } from '../../core/volume/lattice.js'
import { frameLimitMiB, type Prepared, prepareVolume, summaryOf } from '../../core/volume/prepare.js'
import type { Series, SeriesOptions } from '../../core/volume/series.js'
import { isFileSource, isUrl, isUrlList } from '../../core/volume/source.js'
import { gpuBytesOf, pageTableDims, type SplatModel } from '../../core/volume/splatModel.js'
import type { Volume } from '../../core/volume/volume.js'
import { until } from '../../ecs/lifetime.js'
import { BrickAtlas } from '../../render/media/volume/volumeTextures.js'
import type { Context } from '../context.js'
import { FrameStream } from './frameStream.js'
import type { Frames } from './frames.js'

/** Data of up to this many voxels that replaces earlier data is built at once, so that it shows in the next frame. */
const MOST_LIVE_VOXELS = 80 ** 3

type Options = SeriesOptions & { memoryLimitMiB: number; maxTextureSide: number }

/** The fields that a volume is built again for. */
export function buildOptionsOf(values: Readonly<VolumeSplatValues>): Omit<Options, 'maxTextureSide'> {
  const names = Object.keys({ ...buildFields, ...gridFields }) as (keyof VolumeSplatValues)[]
  return { ...Object.fromEntries(names.map((name) => [name, values[name]])), memoryLimitMiB: values.memoryLimitMiB }
}

export function loadVolume(
  context: Context,
  values: Readonly<VolumeSplatValues>,
  isReplacing: boolean,
  life: AbortSignal,
): Frames | Promise<Frames> {
  const { scene, pool, status } = context
  const { volume, transfer } = values
  const options = { ...buildOptionsOf(values), transfer, maxTextureSide: max3dTextureSide(scene.getEngine()) }
  const upload = ({ frames, stats, cloud }: Prepared): Frames => {
    for (const model of frames) checkFits(model, options)
    if (frames.some(({ limitedBy }) => limitedBy === 'device')) console.warn(`Mesoscape: ${noteOn(context, frames)}`)
    const atlases = new Map(frames.map((model, i) => [i, until(life, new BrickAtlas(scene, model, stats[i]))]))
    return { count: frames.length, summary: summaryOf(frames), atlases, cloud }
  }
  if (isSplatModel(volume)) return upload(prepareVolume(volume, options))
  if (isReplacing && isSmallVolume(volume)) {
    const { data, rgb, temperature } = volume
    return {
      ...upload(prepareVolume(volume, { ...options, isHasty: true })),
      draft: { ...volume, data: data.slice(), rgb: rgb?.slice(), temperature: temperature?.slice() },
    }
  }

  const absolute = (url: string | URL): string => resolveUrl(url).href
  const source = isUrl(volume) ? absolute(volume) : isUrlList(volume) ? volume.map(absolute) : volume
  const onProgress = (share: number): void => void status.partial.set(life, share)
  return pool
    .run('openVolume', { source, options }, { signal: life, onProgress })
    .finally(() => status.partial.delete(life))
    .then(
      (opened) =>
        'frames' in opened ? upload(opened) : startStream(context, opened, options, values.frame ?? 0, life),
      (cause) => {
        throw new FieldError('volume', `cannot be shown. ${messageOf(cause)}`, { cause })
      },
    )
}

/** Resolves once a first frame is there. */
async function startStream(
  { scene, pool }: Context,
  { sources, summary }: Series,
  options: Options,
  first: number,
  life: AbortSignal,
): Promise<Frames> {
  const count = sources.length
  const memoryLimitMiB = frameLimitMiB(options.memoryLimitMiB, count)
  const frameOptions = { ...options, memoryLimitMiB, isHasty: true }
  async function build(index: number, within: VoxelBox): Promise<BrickAtlas> {
    try {
      const input = { source: sources[index], summary, within, options: frameOptions }
      // A series that plays never runs out of work, so the rest of the game's comes first.
      const { frames, stats } = await pool.run('prepareFrame', input, { signal: life, rank: () => Number.MAX_VALUE })
      checkFits(frames[0], frameOptions, "a frame's share of ")
      return new BrickAtlas(scene, frames[0], stats[0])
    } catch (cause) {
      throw new FieldError('volume', `cannot show its frame ${index}. ${messageOf(cause)}`, { cause })
    }
  }
  const stream = new FrameStream({ count, summary, limitBytes: options.memoryLimitMiB * 2 ** 20, build }, life)
  stream.admit(first % count, await build(first % count, boxOf(summary)))
  return stream
}

function isSmallVolume(volume: VolumeSplatValues['volume']): volume is Volume {
  return volume !== null && !isFileSource(volume) && 'data' in volume && volume.data.length <= MOST_LIVE_VOXELS
}

/** Why a volume is coarser than was asked. */
export function noteOn({ scene }: Context, models: readonly SplatModel[]): string | undefined {
  const limit = models.find(({ limitedBy }) => limitedBy)?.limitedBy
  if (limit === 'device')
    return `the volume was coarsened to fit this device's textures, which have at most ${max3dTextureSide(scene.getEngine())} texels a side`
  if (limit === 'memory') return 'the volume was coarsened to fit its memoryLimitMiB'
  return models.some(({ isMerged }) => isMerged)
    ? 'the volume was coarsened, since its voxels lie so far apart'
    : undefined
}

/** Only a model that was built beforehand can fail this. */
function checkFits(model: SplatModel, { memoryLimitMiB, maxTextureSide }: Options, share = ''): void {
  const [mebibytes, side] = [
    gpuBytesOf(model) / 2 ** 20,
    Math.max(...model.atlasDims, ...pageTableDims(model.dims, model.levels)),
  ]
  if (mebibytes > memoryLimitMiB)
    throw new FieldError(
      'volume',
      `takes ${mebibytes.toFixed(2)} MiB, which is above ${share}memoryLimitMiB: build it with that limit`,
    )
  if (side > maxTextureSide)
    throw new FieldError(
      'volume',
      `is too large for this device's 3D texture size: build it with a maxTextureSide of ${maxTextureSide}`,
    )
}
