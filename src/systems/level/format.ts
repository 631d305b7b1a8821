import type { Node } from '@babylonjs/core/node.js'
import type { Context } from '../context.js'
import type { Terrain } from '../terrain/queries.js'

/** docs/formats.md has the layout. A change to what a key means takes a new version, and a migration from this one. */
export const [FORMAT, VERSION] = ['mesoscape-level', 1]

export const MAX_LEVEL_LENGTH = 2 ** 28
export const MAX_ENTITIES = 2 ** 17
/** Babylon walks up a node's parents by recursion, and in V8 no walk of a longer line fits the stack. */
export const MAX_GENERATIONS = 8000

/** What of a level is the game's own. */
export interface LevelOptions {
  /** The game's components and relations, by the names that they have in the level. */
  components?: Readonly<Record<string, object>>
  /** Borrowed meshes, and parents of entities' nodes, that the level holds by these names alone. */
  nodes?: Readonly<Record<string, Node>>
}

/** What saving and loading need beyond the context. */
export interface LevelContext extends Context {
  terrain(eid: number): Terrain
}
