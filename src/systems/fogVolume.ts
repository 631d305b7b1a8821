import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { FogVolumeValues, fogVolumeSchema } from '../components/fogVolume.js'
import { Flow } from '../core/flow.js'
import { idOf } from '../core/identity.js'
import { isObject } from '../core/schema.js'
import { onAbort } from '../ecs/lifetime.js'
import { Shared } from '../ecs/shared.js'
import type { CreateResource, Resource, System } from '../ecs/system.js'
import type { MediumProxy } from '../render/media/mediumProxy.js'
import type { DensityTexture, Mist } from '../render/passes/fog/index.js'
import type { Context } from './context.js'
import { type Media, mediumSystem } from './media.js'

type FogCode = typeof import('../render/passes/fog/index.js')

export function fogVolumeSystem(context: Context, media: Media): System<typeof fogVolumeSchema.fields> {
  const { scene, clock } = context
  const textures = new Shared<string, DensityTexture | Promise<DensityTexture>>()
  let loaded: FogCode | undefined
  const load = async (): Promise<FogCode> => {
    loaded = await import('../render/passes/fog/index.js')
    return loaded
  }

  const create: CreateResource<Resource<FogVolumeValues>> = (eid, life, jobs) => {
    const { renderer } = media
    const node = context.nodes.hold(eid, life)
    const flow = new Flow(clock)
    let [code, latest]: [FogCode?, Readonly<FogVolumeValues>?] = []
    let proxy: MediumProxy<Mist> | undefined
    let texture: DensityTexture | undefined
    let textured: FogVolumeValues['densityTexture'] = null

    const show = (): void => {
      // A volume waits for its first texture, and keeps the last one while another loads.
      if (!code || !latest || (latest.densityTexture && !texture && !proxy)) return
      const mist = code.mistOf(latest, flow, texture?.texture)
      renderer.useFog(code.FroxelFog)
      proxy ??= renderer.proxies.addMist(eid, mist)
      proxy.show(mist, node, Matrix.Identity())
    }
    const loadTexture = (): void => {
      const source = latest?.densityTexture ?? null
      // Assigning an entity the data that it has already says that the data has changed.
      const key = JSON.stringify([isObject(source) ? idOf(source) : source, source === textured && clock.updates])
      const { loadDensityTexture } = code as FogCode
      textured = source
      jobs.start(
        'densityTexture',
        (signal) => (source ? textures.get(key, signal, (own) => loadDensityTexture(scene, source, own)) : undefined),
        (result) => {
          texture = result
          show()
        },
      )
    }
    onAbort(life, () => proxy && renderer.remove(proxy))
    return {
      apply(values, changed) {
        latest = values
        flow.setRates(values)
        if (code && changed.has('densityTexture')) loadTexture()
        if (code) return show()
        jobs.start(
          'code',
          () => loaded ?? load(),
          (result) => {
            code = result
            loadTexture()
          },
        )
      },
      isReady: () => !proxy || renderer.isFogReady(),
      measure: () => ({ resources: [texture] }),
    }
  }
  return mediumSystem(context, media, context.stores.FogVolume, create, { caches: [textures] })
}
