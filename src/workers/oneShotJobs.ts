import type { JobOptions } from './pool.js'
import { WorkerPool } from './pool.js'
import type { TaskInput, TaskName, TaskOutput } from './protocol.js'
import type { Runner } from './runner.js'

/** Long tasks that belong to no world. The workers are stopped whenever no task is pending. */
export class OneShotJobs {
  private readonly pool: WorkerPool
  private pending = 0

  constructor(start: () => Runner) {
    this.pool = new WorkerPool(undefined, start)
  }

  async run<N extends TaskName>(
    name: N,
    input: TaskInput<N>,
    { signal = new AbortController().signal, onProgress = () => {} }: Partial<JobOptions>,
  ): Promise<TaskOutput<N>> {
    this.pending++
    try {
      return await this.pool.run(name, input, { signal, onProgress })
    } finally {
      if (--this.pending === 0) this.pool.dispose()
    }
  }
}
