import { messageOf } from '../../core/files/download.js'
import { LazyCode } from '../../ecs/lazySystem.js'
import type { Usage } from '../../ecs/system.js'
import { isHeadless } from '../../gpu/device.js'
import type { Context } from '../context.js'
import { sceneLightsOf } from '../light/sceneLights.js'
import type { SharedLamps } from './sharedLamps.js'

/** What a Babylon material takes by default. */
const FEW_LIGHTS = 4

const LAMPS = /* @__PURE__ */ new LazyCode(() => import('./sharedLamps.js'))

/** Moves a world's point and spot lights to the lamp table, once its scene has more than a few lights. */
export class ManyLights {
  private readonly context: Context
  private isWanted = false
  private download?: Promise<void>
  private fault?: Error
  private lamps?: SharedLamps

  constructor(context: Context) {
    this.context = context
  }

  /** Asks for the table, and gives it once its code has arrived. */
  require(): SharedLamps | undefined {
    const { scene } = this.context
    this.isWanted = true
    if (this.lamps || isHeadless(scene.getEngine())) return this.lamps
    this.lamps = LAMPS.loaded?.holdLamps(scene)
    if (this.lamps) sceneLightsOf(scene).isMany = true
    this.download ??= LAMPS.load().catch((cause) => {
      this.fault = new Error(`Mesoscape cannot show many lights: ${messageOf(cause)}`, { cause })
      console.error(this.fault)
    })
    return this.lamps
  }

  update(): void {
    const { scene } = this.context
    const { entities, isMany } = sceneLightsOf(scene)
    this.isWanted ||=
      isMany ||
      (scene.lights.length > FEW_LIGHTS &&
        [...entities.values()].some(({ values: { type } }) => type === 'point' || type === 'spot'))
    if (this.isWanted) this.require()?.update()
  }

  isReady(): boolean {
    if (this.fault) throw this.fault
    return !this.isWanted || this.lamps !== undefined || isHeadless(this.context.scene.getEngine())
  }

  *usages(): Iterable<[eid: number, usage: Usage, buildMs: number]> {
    const { lamps, context } = this
    for (const [light, { eid, values }] of sceneLightsOf(context.scene).entities) {
      if (lamps?.isLamp(light) && context.stores.Light.get(eid) === values)
        yield [eid, { resources: [lamps.table], note: lamps.noteOn(light) }, 0]
    }
  }

  dispose(): void {
    this.lamps?.release()
  }
}
