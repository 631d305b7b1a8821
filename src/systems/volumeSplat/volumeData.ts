import { max3dTextureSide } from '../../babylon/internals.js'
import type { VolumeSplatValues } from '../../components/volumeSplat.js'
import { messageOf, resolveUrl } from '../../core/download.js'
import { FieldError } from '../../core/schema.js'
import type { buildFields } from '../../core/volume/buildFields.js'
import { isSplatModel } from '../../core/volume/checkData.js'
import type { Cloud } from '../../core/volume/points.js'
import { type Prepared, prepareVolume } from '../../core/volume/prepare.js'
import { type BuildOptions, gpuBytesOf, pageTableDims, type SplatModel } from '../../core/volume/splatModel.js'
import type { Volume } from '../../core/volume/volume.js'
import { until } from '../../ecs/lifetime.js'
import { BrickAtlas } from '../../render/media/volume/volumeTextures.js'
import type { Context } from '../context.js'

/** Data of up to this many voxels that replaces earlier data is built at once, so that it shows in the next frame. */
const MOST_LIVE_VOXELS = 80 ** 3

/** A volume's frames on the GPU. */
export interface LoadedVolume {
  readonly frames: readonly BrickAtlas[]
  readonly cloud?: Cloud
  /** Why it is coarser than was asked. */
  readonly note?: string
  /** Set where it was built in haste, with no levels for afar: a copy of its data, to build it well from later. */
  readonly draft?: Volume
}

export function buildOptionsOf({
  tolerance,
  memoryLimitMiB,
  criterion,
  minSplatSize,
}: Readonly<VolumeSplatValues>): Required<Pick<BuildOptions, keyof typeof buildFields>> {
  return { tolerance, memoryLimitMiB, criterion, minSplatSize }
}

export function loadVolume(
  context: Context,
  values: Readonly<VolumeSplatValues>,
  isReplacing: boolean,
  life: AbortSignal,
): LoadedVolume | Promise<LoadedVolume> {
  const { scene, pool, status } = context
  const { volume, transfer } = values
  const options = { ...buildOptionsOf(values), transfer, maxTextureSide: max3dTextureSide(scene.getEngine()) }
  const upload = ({ frames, stats, cloud }: Prepared): LoadedVolume => {
    for (const model of frames) checkFits(model, options)
    const limit = frames.find(({ limitedBy }) => limitedBy)?.limitedBy
    const note =
      limit &&
      `the volume was coarsened to fit ${limit === 'memory' ? 'its memoryLimitMiB' : `this device's textures, which have at most ${options.maxTextureSide} texels a side`}`
    if (limit === 'device') console.warn(`Mesoscape: ${note}`)
    return { frames: frames.map((model, i) => until(life, new BrickAtlas(scene, model, stats[i]))), cloud, note }
  }
  if (isSplatModel(volume)) return upload(prepareVolume(volume, options))
  if (isReplacing && volume && typeof volume !== 'string' && 'data' in volume && volume.data.length <= MOST_LIVE_VOXELS)
    return {
      ...upload(prepareVolume(volume, { ...options, isHasty: true })),
      draft: { ...volume, data: volume.data.slice() },
    }

  const source = typeof volume === 'string' ? resolveUrl(volume).href : volume
  const onProgress = (share: number): void => void status.partial.set(life, share)
  return pool
    .run('prepareVolume', { source, options }, { signal: life, onProgress })
    .finally(() => status.partial.delete(life))
    .then(upload, (cause) => {
      throw new FieldError('volume', `cannot be shown. ${messageOf(cause)}`, { cause })
    })
}

/** Only a model that was built beforehand can fail this. */
function checkFits(
  model: SplatModel,
  { memoryLimitMiB, maxTextureSide }: { memoryLimitMiB: number; maxTextureSide: number },
): void {
  const [mebibytes, side] = [
    gpuBytesOf(model) / 2 ** 20,
    Math.max(...model.atlasDims, ...pageTableDims(model.dims, model.levels)),
  ]
  if (mebibytes > memoryLimitMiB)
    throw new FieldError(
      'volume',
      `takes ${mebibytes.toFixed(2)} MiB, which is above memoryLimitMiB: build it with that limit`,
    )
  if (side > maxTextureSide)
    throw new FieldError(
      'volume',
      `is too large for this device's 3D texture size: build it with a maxTextureSide of ${maxTextureSide}`,
    )
}
