import type { MesoscapeError } from './error.js'

/** What a world is still loading, and what has failed. */
export class Status {
  /** Jobs begun and ended since the world was made. */
  begun = 0
  ended = 0
  /** The progress of each long job, from 0 to 1. */
  readonly partial = new Map<object, number>()
  /** The failures that no later change has cleared. */
  readonly failures = new Set<MesoscapeError>()
  readonly report: (error: MesoscapeError) => void

  constructor(report: (error: MesoscapeError) => void) {
    this.report = report
  }

  get pending(): number {
    return this.begun - this.ended
  }
}
