import { messageOf } from '../core/files/download.js'
import { FieldError } from '../core/schema.js'

/** A fault in one component of one entity. */
export class MesoscapeError extends Error {
  override name = 'MesoscapeError'
  readonly entity: number
  readonly component: string
  /** The path of the value at fault, such as `layers[0].frequency`, where there is one. */
  readonly field: string | undefined

  constructor(entity: number, component: string, cause: unknown) {
    super(`${component} on entity ${entity}: ${messageOf(cause)}`, { cause })
    this.entity = entity
    this.component = component
    this.field = cause instanceof FieldError ? cause.path : undefined
  }
}
