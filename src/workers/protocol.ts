import { isObject } from '../core/schema.js'
import { kernelCode } from '../core/wasm/kernels.js'
import type { bakeTasks } from './bakeTasks.js'
import { type KeptField, keptFieldsReceiver } from './keptFields.js'
import type { lightTasks } from './lightTasks.js'
import type { sceneryTasks } from './sceneryTasks.js'
import type { terrainTasks } from './terrainTasks.js'
import type { textureTasks } from './textureTasks.js'
import type { volumeTasks } from './volumeTasks.js'

export type OnProgress = (share: number) => void

/** The heavy work: functions from plain data to plain data. */
type Tasks = typeof terrainTasks &
  typeof bakeTasks &
  typeof volumeTasks &
  typeof textureTasks &
  typeof lightTasks &
  typeof sceneryTasks
export type TaskName = keyof Tasks
export type TaskInput<N extends TaskName> = Parameters<Tasks[N]>[0]
export type TaskOutput<N extends TaskName> = Awaited<ReturnType<Tasks[N]>>
export type SomeTasks = Partial<Tasks>

export interface TaskRequest {
  readonly name: TaskName
  readonly input: unknown
  /** The code of the kernels, with a worker's first request. */
  readonly kernels?: string
  readonly kept?: readonly KeptField[]
}

export type TaskReply = { readonly output: object } | { readonly error: Error }

export async function perform(
  known: SomeTasks,
  { name, input }: TaskRequest,
  onProgress: OnProgress,
): Promise<TaskReply> {
  try {
    return { output: await (known as Tasks)[name](input as never, onProgress) }
  } catch (error) {
    return { error: error as Error }
  }
}

/** Answers requests, in a worker. */
export function serve(known: SomeTasks): void {
  const restore = keptFieldsReceiver()
  self.onmessage = async ({ data }: MessageEvent<TaskRequest>): Promise<void> => {
    if (data.kernels) kernelCode.hex = data.kernels
    restore(data.input, data.kept ?? [])
    const reply = await perform(known, data, (share) => self.postMessage(share))
    self.postMessage(reply, { transfer: [...new Set(buffersIn(reply))] })
  }
}

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer]
  return isObject(value) ? Object.values(value).flatMap(buffersIn) : []
}
