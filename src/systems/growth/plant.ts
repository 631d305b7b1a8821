import type { CoverRequest } from '../../core/growth/cover.js'
import type { CoverRule } from '../../core/growth/fields.js'
import type { Box } from '../../core/terrain/density/field.js'
import type { UniformValues } from '../../gpu/uniformBlock.js'
import type { Tint } from '../../materials/growth/uniforms.js'
import type { WorkerPool } from '../../workers/pool.js'
import type { Ground } from '../ground.js'

/** One hypertexture on a terrain, as what they share there sees it. It is changed in place. */
export interface Plant {
  rule: CoverRule
  range: number
  castsShadows: boolean
  tint: Omit<UniformValues<typeof Tint>, 'range'>
}

export const NO_TINT: Plant['tint'] = { leaning: [0, 0, 0, 0], grazing: [0, 0, 0, 0], shares: [0, 0] }

/** What the parts of a `Bed` need of it. */
export interface Soil {
  readonly ground: Ground
  readonly pool: WorkerPool
  /** A plant keeps its index, so one that has gone leaves a gap. */
  readonly plants: readonly (Plant | undefined)[]
  /** What a worker needs to tell the cover in a box of the terrain's space. */
  requestFor(box: Box): CoverRequest
  fail(cause: unknown): void
}
