import { entityExists, hasComponent, Prefab } from 'bitecs'
import type { ScatterValues, scatterSchema } from '../../components/scatter.js'
import { FieldError } from '../../core/schema.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import { type Resource, System, type Usage } from '../../ecs/system.js'
import type { Context } from '../context.js'
import { type Ground, groundOf, type Terrains } from '../ground.js'
import { ruleOf } from './propRule.js'
import { Scenery } from './scenery.js'

/** The fields that can change while the props stay. */
const LIGHT_CHANGES: readonly string[] = ['color', 'emission', 'removed']

/** `onSpawned` is called after each update, for the systems that have already run in it. */
export function scatterSystem(
  context: Context,
  terrains: Terrains,
  onSpawned: () => void,
): System<typeof scatterSchema.fields, Scatter> {
  return new System(context, context.stores.Scatter, (_eid, life, jobs) => new Scatter(context, terrains, life, jobs), {
    caches: [{ sweep: (isLast) => isLast || onSpawned() }],
  })
}

export class Scatter implements Resource<ScatterValues> {
  scenery?: Scenery
  private readonly context: Context
  private readonly terrains: Terrains
  private readonly jobs: Jobs
  private values!: Readonly<ScatterValues>
  /** What the scenery was made for. */
  private made?: { readonly life: AbortController; readonly shape: object }
  private isRestyled = false

  constructor(context: Context, terrains: Terrains, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.terrains = terrains
    this.jobs = jobs
    onAbort(life, () => this.clear())
  }

  apply(values: Readonly<ScatterValues>, changed: ReadonlySet<keyof ScatterValues>): void {
    const differs = (name: keyof ScatterValues): boolean =>
      name === 'model' ? values.model !== this.values?.model : `${values[name]}` !== `${this.values?.[name]}`
    if ([...changed].some((name) => !LIGHT_CHANGES.includes(name) && differs(name))) this.clear()
    this.isRestyled ||= changed.has('color') || changed.has('emission')
    this.values = { ...values }
  }

  tick(seconds: number): void {
    try {
      const ground = this.ground()
      if (ground.shape !== this.made?.shape) this.create(ground)
      else if (this.isRestyled && ruleOf(this.values, ground)) this.scenery?.restyle(this.values)
      this.isRestyled = false
    } catch (cause) {
      this.clear()
      throw cause
    }
    this.scenery?.setRemoved(this.values.removed)
    this.scenery?.update(seconds)
  }

  isReady(): boolean {
    return this.scenery?.isReady() ?? true
  }

  measure(): Usage {
    return { resources: [this.scenery] }
  }

  private ground(): Ground {
    const { world } = this.context
    const { terrain, prefab } = this.values
    if (prefab !== null && !(entityExists(world, prefab) && hasComponent(world, prefab, Prefab)))
      throw new FieldError('prefab', `is entity ${prefab}, which is not a prefab: make one with addPrefab`)
    const ground = groundOf(this.context, this.terrains, this.jobs.entity, terrain)
    if (!ground) throw new Error('it needs a terrain to grow on: add an IsoTerrain')
    return ground
  }

  private create(ground: Ground): void {
    const { context, jobs, values } = this
    const { Scatter: store } = context.stores
    const kinds = [{ entry: values, rule: ruleOf(values, ground) }]
    const life = new AbortController()
    const onRemoved = (id: number): void => {
      store.columns.removed[jobs.entity] = [...(store.own(jobs.entity)?.removed ?? []), id]
    }
    this.clear()
    this.made = { life, shape: ground.shape }
    this.scenery = new Scenery(context, { ground, jobs, onRemoved, life: life.signal }, kinds)
  }

  private clear(): void {
    this.made?.life.abort()
    this.made = this.scenery = undefined
  }
}
