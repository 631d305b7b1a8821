import type { lightSchema } from '../../components/light.js'
import { LazyCode } from '../../ecs/lazySystem.js'
import { onAbort } from '../../ecs/lifetime.js'
import { System } from '../../ecs/system.js'
import type { Context } from '../context.js'
import { EntityLight, type LightLists } from './entityLight.js'
import { sceneLightsOf } from './sceneLights.js'
import { doShadowsFit } from './shadowLimits.js'
import { createShadows, fitShadows } from './shadows.js'

type ShadowCode = typeof import('./shadowCode.js')

const SHADOW_CODE = /* @__PURE__ */ new LazyCode<ShadowCode>(() => import('./shadowCode.js'))

export function lightSystem(context: Context): System<typeof lightSchema.fields, EntityLight> {
  return new LightSystem(context, { flickering: new Set(), waiting: new Set() })
}

class LightSystem extends System<typeof lightSchema.fields, EntityLight> {
  private readonly shared: Context
  private readonly lists: LightLists
  /** The point and spot lights that have shadow maps of their own. */
  private readonly owners = new Set<EntityLight>()

  constructor(context: Context, lists: LightLists) {
    super(context, context.stores.Light, (_eid, life, jobs) => new EntityLight(context, lists, life, jobs), {
      after: ['Transform'],
    })
    this.shared = context
    this.lists = lists
  }

  override update(seconds: number): void {
    super.update(seconds)
    const { scene, clock, stores } = this.shared
    const { flickering, waiting } = this.lists
    const lights = sceneLightsOf(scene)
    // This comes before any map is made, since hundreds of them would not fit in memory.
    if (!lights.isMany && waiting.size + this.owners.size > 0) lights.isMany = !doShadowsFit(scene, stores)
    for (const entity of lights.isMany ? this.owners : []) waiting.add(entity)
    for (const entity of waiting) {
      entity.jobs.clear('cache')
      entity.jobs.clear('shadows')
      if (lights.isMany && entity.values.type !== 'directional') this.joinPool(entity)
      else this.giveOwnMap(entity)
    }
    waiting.clear()
    SHADOW_CODE.loaded?.shadowPoolOf(scene).update(scene, clock, seconds)
    for (const entity of flickering) entity.shine()
  }

  override dispose(): void {
    super.dispose()
    if (!this.shared.scene.isDisposed) SHADOW_CODE.loaded?.shadowPoolOf(this.shared.scene).sweep()
  }

  private joinPool(entity: EntityLight): void {
    entity.jobs.start('shadows', loadShadowCode, ({ shadowPoolOf }, life) => {
      entity.isPooled = true
      onAbort(life, () => Object.assign(entity, { isPooled: false }))
      shadowPoolOf(this.shared.scene).add(entity, life)
    })
  }

  /** Until the cache's code has come, the map is drawn in every frame. */
  private giveOwnMap(entity: EntityLight): void {
    const { scene, clock } = this.shared
    const { light, values, jobs } = entity
    jobs.start(
      'shadows',
      (life) => createShadows(light, values.shadowMapSize, life),
      (generator, life) => {
        clock.listen(life, () =>
          Object.assign(generator.getShadowMap() ?? {}, { renderList: fitShadows(generator, values) }),
        )
        if (values.type !== 'directional') this.owners.add(entity)
        onAbort(life, () => this.owners.delete(entity))
        jobs.start('cache', loadShadowCode, ({ shadowCacheOf }, signal) => shadowCacheOf(scene).keep(generator, signal))
      },
    )
  }
}

function loadShadowCode(): ShadowCode | Promise<ShadowCode> {
  return SHADOW_CODE.loaded ?? SHADOW_CODE.load().then(() => SHADOW_CODE.loaded as ShadowCode)
}
