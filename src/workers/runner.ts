import type { OnProgress, TaskReply, TaskRequest } from './tasks.js'
import InlineWorker from './worker.js?worker&inline'

/** Runs one task at a time. `run` rejects only if the runner itself has died. */
export interface Runner {
  run(request: TaskRequest, onProgress?: OnProgress): Promise<TaskReply>
  stop(): void
}

export function startRunner(): Runner {
  return typeof Worker === 'undefined' ? inlineRunner() : workerRunner()
}

function workerRunner(): Runner {
  const worker = new InlineWorker()
  return {
    run: (request, onProgress) =>
      new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => (typeof data === 'number' ? onProgress?.(data) : resolve(data))
        worker.onerror = (event) => {
          event.preventDefault()
          reject(new Error(event.message ?? "it could not start; a content security policy needs 'worker-src blob:'"))
        }
        worker.postMessage(request)
      }),
    stop: () => worker.terminate(),
  }
}

function inlineRunner(): Runner {
  return {
    run: async (request, onProgress = () => {}) => (await import('./tasks.js')).perform(request, onProgress),
    stop() {},
  }
}
