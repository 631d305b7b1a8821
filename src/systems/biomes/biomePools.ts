import type { WaterLook } from '../../components/water.js'
import { randomsFrom, seedOf } from '../../core/props/propTile.js'
import { boxAround, grown } from '../../core/terrain/density/field.js'
import { add, length } from '../../core/vector.js'
import type { RoomPool } from '../../core/water/findPools.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { Context } from '../context.js'
import { type Ground, haveMoved, type Viewer } from '../ground.js'
import { Pool, type PoolPlace } from '../water/pool.js'
import { holdPoolRenderer, type PoolRenderer, showPool } from '../water/poolRenderer.js'
import type { CheckedBiome } from './contents.js'

/** The pools are chosen anew when a viewer has moved this far. */
const SLACK = 6
/** Rooms are listed this far beyond a viewer's reach, since a pool lies to one side of its room's `floor`. */
const ROOM_MARGIN = 32
/** Pools are streamed no farther than this, however far the terrain is. */
const MOST_REACH = 160

interface Filled {
  readonly pool: Pool
  readonly look: WaterLook
  readonly place: PoolPlace
  readonly life: AbortController
}

/** Fills the pools of the rooms round a terrain's viewers. */
export class BiomePools {
  readonly renderer?: PoolRenderer
  private readonly context: Context
  private readonly ground: Ground
  private readonly jobs: Jobs
  private readonly waterOf: (pool: RoomPool) => WaterLook | undefined
  private readonly filled = new Map<string, Filled>()
  private listedFor?: Viewer[]

  constructor(
    context: Context,
    { ground, jobs, life }: { ground: Ground; jobs: Jobs; life: AbortSignal },
    biomes: readonly CheckedBiome[],
    seed: number,
  ) {
    this.context = context
    this.ground = ground
    this.jobs = jobs
    this.renderer = holdPoolRenderer(context, life)
    this.waterOf = ({ room, biome }) => {
      const water = biomes.find(({ name }) => name === biome)?.water
      return water && randomsFrom(seedOf(room, seed))() < water.share ? water : undefined
    }
    onAbort(life, () => {
      jobs.clear('pools')
      for (const each of this.filled.values()) each.life.abort()
    })
  }

  update(): void {
    const { ground, jobs } = this
    for (const { pool, look, place } of this.filled.values()) pool.follow(look, place)
    const viewDistance = this.context.stores.IsoTerrain.get(ground.entity)?.viewDistance ?? 0
    const viewers = ground.viewers(Math.min(viewDistance, MOST_REACH))
    if (jobs.isRunning('pools') || !haveMoved(this.listedFor, viewers, SLACK)) return
    this.listedFor = viewers
    const boxes = viewers.map(({ point, reach }) => grown(boxAround([point]), reach + SLACK + ROOM_MARGIN))
    jobs.start(
      'pools',
      (signal) =>
        this.context.pool.run('findPools', { density: ground.shape.density, boxes }, { signal, rank: () => 0 }),
      (pools) => this.keep(pools, viewers),
    )
  }

  private keep(pools: readonly RoomPool[], viewers: readonly Viewer[]): void {
    const near = pools.filter(({ center, radius }) =>
      viewers.some(({ point, reach }) => length(add(center, point, -1)) < reach + radius + SLACK),
    )
    for (const [room, { life }] of this.filled) {
      if (near.some((each) => each.room === room)) continue
      life.abort()
      this.filled.delete(room)
    }
    for (const each of near) {
      const look = this.waterOf(each)
      if (look && !this.filled.has(each.room)) this.fill(each, look)
    }
  }

  private fill({ room, center, radius }: RoomPool, look: WaterLook): void {
    const { context, ground } = this
    const life = new AbortController()
    // The water may spread this far into what is dug beside it.
    const box = grown(boxAround([center]), 2 * radius + 4)
    const place = { ground, node: ground.node, source: center, box: box.with(1, [box[1][0], center[1]]) }
    const pool = new Pool(context, this.jobs, `pool ${room}`, life.signal)
    showPool(context, pool, life.signal)
    this.filled.set(room, { pool, look, place, life })
    pool.follow(look, place)
  }
}
