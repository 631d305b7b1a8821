import type { Scene } from '@babylonjs/core/scene.js'
import type { World } from 'bitecs'
import type { WorldClock } from '../ecs/clock.js'
import type { Nodes } from '../ecs/nodes.js'
import type { Status } from '../ecs/status.js'
import type { Stores } from '../ecs/stores.js'
import type { Surfaces } from '../ecs/surfaces.js'
import type { WorkerPool } from '../workers/pool.js'
import type { MaterialOverrides } from './material/materialOverrides.js'

/** What all the systems of one world share. */
export interface Context {
  readonly world: World
  readonly scene: Scene
  readonly stores: Stores
  readonly status: Status
  readonly nodes: Nodes
  readonly surfaces: Surfaces
  readonly overrides: MaterialOverrides
  readonly pool: WorkerPool
  readonly clock: WorldClock
}
