import { bakeShapeField, sphereField } from '../core/hypertexture/shapeField.js'
import { meshChunk } from '../core/terrain/chunk.js'
import { buildSplatModel } from '../core/volume/splatModel.js'

/** The heavy work: pure functions from plain data to plain data. */
export const tasks = { bakeShapeField, sphereField, buildSplatModel, meshChunk }

export type TaskName = keyof typeof tasks
export type TaskInput<N extends TaskName> = Parameters<(typeof tasks)[N]>[0]
export type TaskOutput<N extends TaskName> = ReturnType<(typeof tasks)[N]>

export interface TaskRequest {
  readonly name: TaskName
  readonly input: unknown
}
export type TaskReply = { readonly output: object } | { readonly error: Error }

export function perform({ name, input }: TaskRequest): TaskReply {
  try {
    return { output: tasks[name](input as never) }
  } catch (error) {
    return { error: error as Error }
  }
}
