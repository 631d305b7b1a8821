import type { TriplanarMapsValues, triplanarMapsSchema } from '../../components/triplanarMaps.js'
import { idOf } from '../../core/identity.js'
import type { MapLayer } from '../../core/material/mapLayer.js'
import type { PackedMaps } from '../../core/material/maps.js'
import { until } from '../../ecs/lifetime.js'
import { Shared } from '../../ecs/shared.js'
import type { CreateResource, Resource } from '../../ecs/system.js'
import { System } from '../../ecs/system.js'
import { TriplanarMaps } from '../../materials/triplanar/triplanarMaps.js'
import { TriplanarPlugin } from '../../materials/triplanar/triplanarPlugin.js'
import { SIDES } from '../../materials/triplanar/uniforms.js'
import type { Context } from '../context.js'
import { keyOfLayers, packLayers } from './mapPacking.js'

export function triplanarMapsSystem(context: Context): System<typeof triplanarMapsSchema.fields> {
  const { scene, overrides, materialBudget } = context
  const packs = new Shared<string, Promise<PackedMaps>>()
  const uploads = new Shared<string, TriplanarMaps>()

  const create: CreateResource<Resource<TriplanarMapsValues>> = (eid, _life, jobs) => {
    let applied: { packed: PackedMaps; key: string; maps: TriplanarMaps } | undefined
    let [packKey, packed]: [string?, PackedMaps?] = []

    function show(values: Readonly<TriplanarMapsValues>, from: PackedMaps): void {
      const own = SIDES.filter((side) => values[side])
      const layers = SIDES.map((side): [MapLayer, number] => [
        values[side] ?? values.wall,
        Math.max(own.indexOf(side), 0),
      ])
      const key = JSON.stringify([
        idOf(from),
        values.steps,
        layers.map(([{ color, roughness, size, depth, patchSize, patchRotation }]) => [
          color,
          roughness,
          size,
          depth,
          patchSize,
          patchRotation,
        ]),
      ])
      // Maps that no other entity uses are changed in place, so that tuning uploads nothing.
      if (applied?.packed === from && (applied.key === key || uploads.rename(applied.key, key))) applied.key = key
      else {
        jobs.start(
          'maps',
          (signal) => uploads.get(key, signal, (life) => until(life, new TriplanarMaps(scene, from, materialBudget))),
          (maps, life) => {
            applied = { packed: from, key, maps }
            overrides.add(
              eid,
              'maps',
              { applyTo: (material) => TriplanarPlugin.on(material).show(maps), source: maps },
              life,
            )
          },
        )
      }
      applied?.maps.set(layers, values.steps)
    }

    return {
      apply(values) {
        const layers = SIDES.flatMap((side) => (values[side] ? [[side, values[side]] as const] : []))
        const key = keyOfLayers(layers)
        if (key === packKey && (packed || jobs.isRunning('pack'))) return packed && show(values, packed)
        ;[packKey, packed] = [key, undefined]
        jobs.start(
          'pack',
          (signal) => packs.get(key, signal, (life) => packLayers(layers, scene.getEngine(), life)),
          (result) => {
            packed = result
            show(values, result)
          },
        )
      },
      isReady: () => overrides.isReady(eid),
      measure: () => ({ resources: [applied?.maps] }),
    }
  }
  return new System(context, context.stores.TriplanarMaps, create, {
    caches: [overrides, uploads, packs],
  })
}
