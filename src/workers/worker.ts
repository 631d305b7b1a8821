import { perform, type TaskRequest } from './tasks.js'

self.onmessage = ({ data }: MessageEvent<TaskRequest>): void => {
  const reply = perform(data)
  const arrays = Object.values('output' in reply ? reply.output : {}).filter((value) => ArrayBuffer.isView(value))
  self.postMessage(reply, { transfer: arrays.map((array) => array.buffer) })
}
