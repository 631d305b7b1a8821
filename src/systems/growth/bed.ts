import type { CoverRequest } from '../../core/growth/cover.js'
import { MAX_GROWTHS } from '../../core/growth/layout.js'
import type { Vec3 } from '../../core/schema.js'
import { type Box, overlaps } from '../../core/terrain/density/field.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { WorkerPool } from '../../workers/pool.js'
import type { Context } from '../context.js'
import type { Ground } from '../ground.js'
import type { BaseShape } from '../terrain/isoTerrain.js'
import { GroundTint } from './groundTint.js'
import { GroundWindow } from './groundWindow.js'
import type { Plant, Soil } from './plant.js'

/** A cut grows over in this many steps, which are at least this many seconds apart. */
const [REGROWTH_STEPS, SHORTEST_STEP] = [24, 0.1]

const beds = new WeakMap<Ground, Bed>()

/** What all the hypertextures on one terrain share. It lasts as long as any of them. */
export class Bed implements Soil {
  readonly ground: Ground
  readonly pool: WorkerPool
  readonly plants: (Plant | undefined)[] = []
  window?: GroundWindow
  viewer: Vec3 = [0, 0, 0]
  /** Why a worker's task has failed. It stands until a rule or the terrain changes. */
  failure?: unknown
  private readonly context: Context
  private readonly life = new AbortController()
  private readonly tint: GroundTint
  /** The edits that are growing over: when each was made, and when its cover was last found. */
  private cuts: { readonly box: Box; readonly made: number; renewed: number }[] = []
  private shape?: BaseShape
  private rules: unknown[] = []
  private lastUpdate = -1

  private constructor(context: Context, ground: Ground) {
    const { clock, pool } = context
    this.context = context
    this.ground = ground
    this.pool = pool
    this.shape = ground.shape
    this.tint = new GroundTint(context, this, this.life.signal)
    ground.onEdit(this.life.signal, (box) => {
      this.cuts.push({ box, made: clock.seconds, renewed: clock.seconds })
      this.window?.invalidate(box)
    })
  }

  /** Plants it in the terrain's bed until `life` aborts. */
  static sow(context: Context, ground: Ground, plant: Plant, life: AbortSignal): Bed {
    const bed = beds.get(ground) ?? new Bed(context, ground)
    const { plants } = bed
    const index = [...plants, undefined].indexOf(undefined)
    if (index >= MAX_GROWTHS) throw new Error(`its terrain has ${MAX_GROWTHS} hypertextures already, which is the most`)
    beds.set(ground, bed)
    plants[index] = plant
    onAbort(life, () => {
      plants[index] = undefined
      bed.window?.forget(plant)
      if (plants.some(Boolean)) return
      beds.delete(ground)
      bed.life.abort()
      bed.window?.dispose()
    })
    return bed
  }

  get isSettled(): boolean {
    return !this.hasNewRules && this.tint.isSettled && (this.window?.isSettled ?? false)
  }

  private get hasNewRules(): boolean {
    return this.plants.some((plant, i) => plant?.rule !== this.rules[i])
  }

  /** Each plant calls it, and the first call of an update does the work. */
  update(): void {
    const { ground, plants, context } = this
    if (this.lastUpdate === context.clock.updates) return
    this.lastUpdate = context.clock.updates
    const { shape } = ground
    const reach = Math.ceil(Math.max(...plants.map((plant) => plant?.range ?? 0)) / shape.voxelSize)
    if (reach !== this.window?.reach || shape.voxelSize !== this.shape?.voxelSize) {
      this.window?.dispose()
      this.window = new GroundWindow(context.scene, this, reach)
    }
    if (this.hasNewRules || shape !== this.shape) {
      this.failure = undefined
      this.invalidate()
    }
    this.shape = shape
    this.rules = plants.map((plant) => plant?.rule)
    this.regrow()
    this.viewer = ground.viewers(0).at(0)?.point ?? this.viewer
    this.window.update(this.viewer)
    this.tint.update(this.viewer)
  }

  requestFor(box: Box): CoverRequest {
    const { terrain } = this.ground
    const { seconds } = this.context.clock
    return {
      ...terrain.rockRequest(box),
      rules: this.plants.map((plant) => plant?.rule),
      deltas: terrain.history.deltas.pack(box),
      cuts: this.cuts.filter((cut) => overlaps(cut.box, box)).map((cut) => ({ box: cut.box, age: seconds - cut.made })),
    }
  }

  fail(cause: unknown): void {
    this.failure ??= cause
  }

  private invalidate(box?: Box): void {
    this.window?.invalidate(box)
    this.tint.invalidate(box)
  }

  private regrow(): void {
    const { seconds } = this.context.clock
    const times = this.plants.flatMap((plant) => plant?.rule.regrow || [])
    this.cuts = this.cuts.filter((cut) => {
      const soonest = Math.min(...times.filter((time) => cut.made + time > cut.renewed))
      if (!Number.isFinite(soonest)) return false
      const step = Math.max(soonest / REGROWTH_STEPS, SHORTEST_STEP)
      // Cuts keep in step, so that those in one block are renewed together.
      if (Math.floor(seconds / step) === Math.floor(cut.renewed / step) && seconds < cut.made + soonest) return true
      cut.renewed = seconds
      this.invalidate(cut.box)
      return true
    })
  }
}
