import { isObject } from '../core/schema.js'
import { perform, type TaskRequest } from './tasks.js'

self.onmessage = async ({ data }: MessageEvent<TaskRequest>): Promise<void> => {
  const reply = await perform(data, (share) => self.postMessage(share))
  self.postMessage(reply, { transfer: [...new Set(buffersIn(reply))] })
}

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer]
  return isObject(value) ? Object.values(value).flatMap(buffersIn) : []
}
