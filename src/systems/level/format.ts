import type { Context } from '../context.js'
import type { Terrain } from '../terrain/queries.js'

/** docs/formats.md has the layout. A change to it takes a new version, and a migration from this one. */
export const [FORMAT, VERSION] = ['mesoscape-level', 1]

export const MAX_LEVEL_LENGTH = 2 ** 28
export const MAX_ENTITIES = 2 ** 17

/** What saving and loading need beyond the context. */
export interface LevelContext extends Context {
  terrain(eid: number): Terrain
}
