import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { FogVolumeValues, fogVolumeSchema } from '../components/fogVolume.js'
import { Flow } from '../core/flow.js'
import type { CreateResource, Resource, System } from '../ecs/system.js'
import { MIST_TRANSFER, mistMedium, unitOf } from '../render/media/mist/mistMedium.js'
import type { Context } from './context.js'
import { type Media, MediumSlot, mediumSystem, Transfers } from './media.js'

export function fogVolumeSystem(context: Context, media: Media): System<typeof fogVolumeSchema.fields> {
  const transfers = new Transfers()
  const create: CreateResource<Resource<FogVolumeValues>> = (eid, life) => {
    const slot = new MediumSlot(media, eid, life)
    const node = context.nodes.hold(eid, life)
    const transfer = transfers.of(context.scene, MIST_TRANSFER, [0, 1], { shading: 'phong' }, life)
    const flow = new Flow(context.clock)
    return {
      apply(values) {
        const unit = unitOf(values)
        flow.setRates(values)
        slot.show(
          mistMedium({ ...values }, transfer, () => flow.phase),
          node,
          Matrix.Scaling(unit, unit, unit),
        )
      },
      isReady: () => slot.isReady(),
      measure: () => ({ resources: [transfer] }),
    }
  }
  return mediumSystem(context, media, context.stores.FogVolume, create, { caches: [transfers] })
}
