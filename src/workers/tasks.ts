import { runFit } from '../core/fit/fitTexture.js'
import { bakeColorField } from '../core/hypertexture/colorField.js'
import { bakeMeshField } from '../core/hypertexture/shapeField.js'
import { bakeSplatField } from '../core/hypertexture/splatBody.js'
import { packMaps } from '../core/material/maps.js'
import { meshChunk } from '../core/terrain/chunk.js'
import { layOutChunks } from '../core/terrain/layout.js'
import { fetchVolumeData, type Prepared, prepareVolume, type VolumeData } from '../core/volume/prepare.js'
import type { BuildOptions } from '../core/volume/splatModel.js'

export type OnProgress = (share: number) => void

/** The heavy work: functions from plain data to plain data. */
export const tasks = {
  bakeMeshField,
  bakeSplatField,
  bakeColorField,
  layOutChunks,
  meshChunk,
  runFit,
  packMaps,
  prepareVolume: async (
    { source, options }: { source: VolumeData | string | null; options: BuildOptions },
    onProgress: OnProgress,
  ): Promise<Prepared> =>
    prepareVolume(typeof source === 'string' ? await fetchVolumeData(source) : source, { ...options, onProgress }),
}

export type TaskName = keyof typeof tasks
export type TaskInput<N extends TaskName> = Parameters<(typeof tasks)[N]>[0]
export type TaskOutput<N extends TaskName> = Awaited<ReturnType<(typeof tasks)[N]>>

export interface TaskRequest {
  readonly name: TaskName
  readonly input: unknown
}

export type TaskReply = { readonly output: object } | { readonly error: Error }

export async function perform({ name, input }: TaskRequest, onProgress: OnProgress): Promise<TaskReply> {
  try {
    return { output: await tasks[name](input as never, onProgress) }
  } catch (error) {
    return { error: error as Error }
  }
}
