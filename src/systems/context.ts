import type { Scene } from '@babylonjs/core/scene.js'
import type { World } from 'bitecs'
import type { Stores } from '../components/index.js'
import type { WorkerPool } from '../workers/pool.js'
import type { WorldClock } from './clock.js'
import type { Nodes } from './nodes.js'
import type { Outfits } from './outfits.js'
import type { Status } from './status.js'
import type { Surfaces } from './surfaces.js'

/** What all the systems of one world share. */
export interface Context {
  readonly world: World
  readonly scene: Scene
  readonly stores: Stores
  readonly status: Status
  readonly nodes: Nodes
  readonly surfaces: Surfaces
  readonly outfits: Outfits
  readonly pool: WorkerPool
  readonly clock: WorldClock
}
