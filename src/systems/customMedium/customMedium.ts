import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { CustomSchema } from '../../components/customMedium.js'
import type { ValuesOf } from '../../core/schema.js'
import type { Store } from '../../ecs/store.js'
import type { CreateResource, Resource, System } from '../../ecs/system.js'
import { customMedium, DENSITY_TRANSFER } from '../../render/media/custom/customMedium.js'
import { compileMatter, type MatterShader } from '../../render/media/custom/matterShader.js'
import type { TransferTexture } from '../../render/media/transferTexture.js'
import type { Context } from '../context.js'
import { type Media, MediumSlot, mediumSystem, Transfers } from '../media.js'

type CustomFields = CustomSchema['fields']
type Values = ValuesOf<CustomFields>

export function customMediumSystem(
  context: Context,
  media: Media,
  store: Store<CustomFields>,
  schema: CustomSchema,
): System<CustomFields> {
  const { scene, clock } = context
  const transfers = new Transfers()
  let compiled: MatterShader | Promise<MatterShader> | undefined
  const compile = async (): Promise<MatterShader> => {
    compiled = await compileMatter(scene.getEngine(), schema)
    return compiled
  }

  const create: CreateResource<Resource<Values>> = (eid, life, jobs) => {
    const slot = new MediumSlot(media, eid, life)
    const node = context.nodes.hold(eid, life)
    let [latest, shader, transfer]: [Readonly<Values>?, MatterShader?, TransferTexture?] = []
    const show = (): void => {
      if (!shader || !latest) return
      const longest = Math.max(...latest.size)
      transfer ??= transfers.of(scene, DENSITY_TRANSFER, [0, 1], { shading: 'phong' }, life)
      slot.show(
        customMedium({ shader, values: latest, transfer, clock }),
        node,
        Matrix.Scaling(longest, longest, longest),
      )
    }
    compiled ??= compile()
    jobs.start(
      'shader',
      () => compiled,
      (result) => {
        shader = result
        show()
      },
    )
    return {
      apply(values) {
        latest = values
        show()
      },
      isReady: () => slot.isReady(),
      measure: () => ({ resources: [transfer] }),
    }
  }
  return mediumSystem(context, media, store, create, { caches: [transfers] })
}
