import { kernelCode } from '../core/wasm/kernels.js'
import { keptFieldsSender } from './keptFields.js'
import type { OnProgress, SomeTasks, TaskReply, TaskRequest } from './protocol.js'
import { perform } from './protocol.js'

/** Runs one task at a time. `run` rejects only if the runner itself has died. */
export interface Runner {
  run(request: TaskRequest, onProgress?: OnProgress): Promise<TaskReply>
  stop(): void
}

/** Where there are no workers, as in Node, the same tasks run inline. */
export function runnerFor(Kind: (new () => Worker) | undefined, load: () => Promise<SomeTasks>): Runner {
  if (Kind && typeof Worker !== 'undefined') return workerRunner(new Kind())
  return { run: async (request, onProgress = () => {}) => perform(await load(), request, onProgress), stop() {} }
}

function workerRunner(worker: Worker): Runner {
  let kernels: string | undefined = kernelCode.hex
  const split = keptFieldsSender()
  return {
    run: (request, onProgress) =>
      new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => (typeof data === 'number' ? onProgress?.(data) : resolve(data))
        worker.onerror = (event) => {
          event.preventDefault()
          reject(new Error(event.message ?? "it could not start; a content security policy needs 'worker-src blob:'"))
        }
        worker.postMessage({ ...request, ...split(request.input), kernels })
        kernels = undefined
      }),
    stop: () => worker.terminate(),
  }
}
