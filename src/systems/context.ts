import type { Scene } from '@babylonjs/core/scene.js'
import type { WorldClock } from '../ecs/clock.js'
import type { Nodes } from '../ecs/nodes.js'
import type { Stores } from '../ecs/stores.js'
import type { Surfaces } from '../ecs/surfaces.js'
import type { SystemContext } from '../ecs/system.js'
import type { DetailBudget } from '../gpu/detailBudget.js'
import type { WorkerPool } from '../workers/pool.js'
import type { MaterialOverrides } from './material/materialOverrides.js'
import type { WaterBody } from './water/waterQuery.js'

/** What all the systems of one world share. */
export interface Context extends SystemContext {
  readonly scene: Scene
  readonly stores: Stores
  readonly nodes: Nodes
  readonly surfaces: Surfaces
  readonly overrides: MaterialOverrides
  readonly materialBudget: DetailBudget
  readonly pool: WorkerPool
  readonly clock: WorldClock
  /** The pools that `waterAt` asks. */
  readonly waters: Set<WaterBody>
  /** The entities that a `Scatter` has made. It makes them again, so they are not saved. */
  readonly streamed: Set<number>
}
