import type { Light } from '@babylonjs/core/Lights/light.js'
import type { ShadowLight } from '@babylonjs/core/Lights/shadowLight.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { LightValues } from '../../components/light.js'
import { flickerAt } from '../../core/flicker.js'
import { Flow } from '../../core/flow.js'
import type { WorldClock } from '../../ecs/clock.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import type { Resource, Usage } from '../../ecs/system.js'
import { isHeadless } from '../../gpu/device.js'
import type { Context } from '../context.js'
import { createLight, tune } from './babylonLight.js'
import { sceneLightsOf } from './sceneLights.js'

/** The share of an entity's light that a stand-in carries. */
export interface Loan {
  readonly light: Light
  readonly share: number
}

/** The lights of one world that its system must visit. */
export interface LightLists {
  readonly flickering: Set<EntityLight>
  /** Those that ask for shadows, and have not been given a map or a place in the pool yet. */
  readonly waiting: Set<EntityLight>
}

/** An entity's Babylon light. */
export class EntityLight implements Resource<LightValues> {
  values!: Readonly<LightValues>
  readonly node: TransformNode
  readonly clock: WorldClock
  readonly jobs: Jobs
  /** Set while it shares the pool's shadow maps. */
  isPooled = false
  private readonly context: Context
  private readonly lists: LightLists
  private readonly flow: Flow
  private current?: { readonly key: string; readonly light: Light }
  private loan?: Loan

  constructor(context: Context, lists: LightLists, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.lists = lists
    this.jobs = jobs
    this.clock = context.clock
    this.node = context.nodes.hold(jobs.entity, life)
    this.flow = new Flow(context.clock)
    onAbort(life, () => {
      lists.flickering.delete(this)
      lists.waiting.delete(this)
    })
  }

  get light(): ShadowLight {
    return this.current?.light as ShadowLight
  }

  get isEnabled(): boolean {
    return this.light.isEnabled()
  }

  apply(values: Readonly<LightValues>): void {
    const { type, shadows, shadowMapSize, flicker, flickerSpeed } = values
    const { scene } = this.context
    const castsShadows = shadows && type !== 'ambient' && !isHeadless(scene.getEngine())
    const key = `${type} ${castsShadows && shadowMapSize}`
    this.values = values
    if (key !== this.current?.key) {
      this.renew(key)
      this.lists.waiting[castsShadows ? 'add' : 'delete'](this)
    }
    this.lists.flickering[flicker > 0 ? 'add' : 'delete'](this)
    this.flow.setRates({ speed: flickerSpeed, drift: [0, 0, 0] })
    tune(this.light, values)
    this.shine()
  }

  lend(loan: Loan | undefined): void {
    this.loan = loan
    this.shine()
  }

  /** Divides the present intensity between its own light and its stand-in. */
  shine(): void {
    const { values, loan } = this
    const flicker = values.flicker > 0 ? flickerAt(this.flow.phase.time, values.flicker, this.jobs.entity) : 1
    this.light.intensity = values.intensity * flicker * (1 - (loan?.share ?? 0))
    if (loan) loan.light.intensity = values.intensity * flicker * loan.share
  }

  measure(): Usage {
    const isLeftOut = this.isPooled && !this.loan && this.isEnabled && this.values.intensity > 0
    return {
      resources: [],
      note: isLeftOut ? 'it casts no shadows for now: the shadow maps are with lights that matter more' : undefined,
    }
  }

  private renew(key: string): void {
    const { jobs, values } = this
    const { scene } = this.context
    const { entities } = sceneLightsOf(scene)
    jobs.clear('cache')
    jobs.clear('shadows')
    jobs.start(
      'light',
      (signal) => until(signal, createLight(values.type, `light ${jobs.entity}`, scene)),
      (light, signal) => {
        light.parent = this.node
        this.current = { key, light }
        entities.set(light, { eid: jobs.entity, values })
        onAbort(signal, () => entities.delete(light))
      },
    )
  }
}
