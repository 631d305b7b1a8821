import { messageOf } from '../core/files/download.js'
import { startRunner } from './bundles.js'
import type { OnProgress, TaskInput, TaskName, TaskOutput, TaskRequest } from './protocol.js'
import type { Runner } from './runner.js'

export interface JobOptions {
  readonly signal: AbortSignal
  /**
   * The job's priority, read whenever a worker comes free: the lowest runs first. Unranked jobs run before all others.
   */
  readonly rank?: () => number
  /** A job that reports its progress is a long one, so cancelling it stops its worker. */
  readonly onProgress?: OnProgress
}

interface Job extends JobOptions {
  readonly request: TaskRequest
  attempts: number
  runner?: Runner
  resolve(output: object): void
  reject(error: unknown): void
}

const MAX_WORKERS = 4
const MAX_ATTEMPTS = 2

/** Workers that start when there is work, and take the most urgent job first. */
export class WorkerPool {
  private readonly queue = new Set<Job>()
  private readonly runners = new Set<Runner>()
  private readonly idle: Runner[] = []
  private readonly size: number
  private readonly start: () => Runner

  constructor(size = defaultSize(), start = startRunner) {
    this.size = size
    this.start = start
  }

  /** Rejects as soon as the job's signal aborts. A running job without `onProgress` then finishes, and is ignored. */
  run<N extends TaskName>(name: N, input: TaskInput<N>, options: JobOptions): Promise<TaskOutput<N>> {
    const { signal } = options
    return new Promise<object>((resolve, reject) => {
      signal.throwIfAborted()
      const cancel = (): void => {
        this.queue.delete(job)
        job.reject(signal.reason)
        if (job.runner && job.onProgress) this.retire(job.runner)
      }
      // The signal may outlive the job by far, and its listener would keep the job's input and result alive.
      const settling =
        <T>(settle: (value: T) => void) =>
        (value: T): void => {
          signal.removeEventListener('abort', cancel)
          settle(value)
        }
      const job: Job = {
        ...options,
        request: { name, input },
        attempts: 0,
        resolve: settling(resolve),
        reject: settling(reject),
      }
      signal.addEventListener('abort', cancel)
      this.queue.add(job)
      // Waiting lets the rest of this frame's jobs compete for the first worker.
      queueMicrotask(() => this.dispatch())
    }) as Promise<TaskOutput<N>>
  }

  dispose(): void {
    for (const runner of this.runners) runner.stop()
    this.runners.clear()
    this.idle.length = 0
    this.queue.clear()
  }

  private dispatch(): void {
    while (this.queue.size > 0 && (this.idle.length > 0 || this.runners.size < this.size)) {
      void this.perform(this.takeMostUrgent())
    }
  }

  private retire(runner: Runner): void {
    runner.stop()
    this.runners.delete(runner)
    queueMicrotask(() => this.dispatch())
  }

  private takeMostUrgent(): Job {
    const ranked = Array.from(this.queue, (job) => ({ job, rank: job.rank?.() ?? Number.NEGATIVE_INFINITY }))
    const { job } = ranked.reduce((best, entry) => (entry.rank < best.rank ? entry : best))
    this.queue.delete(job)
    return job
  }

  private async perform(job: Job): Promise<void> {
    let runner: Runner | undefined
    try {
      runner = this.idle.pop() ?? this.start()
      this.runners.add(runner)
      job.runner = runner
      const reply = await runner.run(job.request, job.onProgress)
      job.runner = undefined
      if ('error' in reply) job.reject(reply.error)
      else job.resolve(reply.output)
      if (this.runners.has(runner)) this.idle.push(runner)
    } catch (cause) {
      job.runner = undefined
      if (runner) this.retire(runner)
      if (++job.attempts < MAX_ATTEMPTS && !job.signal.aborted) this.queue.add(job)
      else job.reject(new Error(`a worker failed: ${messageOf(cause)}`, { cause }))
    }
    queueMicrotask(() => this.dispatch())
  }
}

/** One core is left to the game. */
function defaultSize(): number {
  return Math.min(Math.max((globalThis.navigator?.hardwareConcurrency ?? 2) - 1, 1), MAX_WORKERS)
}
