import type { World } from 'bitecs'
import type { Fields } from '../core/schema.js'
import type { MesoscapeError } from './error.js'
import { fogSchema } from './fog.js'
import { fogVolumeSchema } from './fogVolume.js'
import { hypertextureSchema } from './hypertexture.js'
import { isoTerrainSchema } from './isoTerrain.js'
import { lightSchema } from './light.js'
import { modelSchema } from './model.js'
import { proceduralMaterialSchema } from './proceduralMaterial.js'
import { samplingRateSchema } from './samplingRate.js'
import { Store } from './store.js'
import { transformSchema } from './transform.js'
import { triplanarMapsSchema } from './triplanarMaps.js'
import { volumeSplatSchema } from './volumeSplat.js'

export const schemas = {
  ProceduralMaterial: proceduralMaterialSchema,
  TriplanarMaps: triplanarMapsSchema,
  Hypertexture: hypertextureSchema,
  VolumeSplat: volumeSplatSchema,
  FogVolume: fogVolumeSchema,
  SamplingRate: samplingRateSchema,
  IsoTerrain: isoTerrainSchema,
  Model: modelSchema,
  Light: lightSchema,
  Fog: fogSchema,
  Transform: transformSchema,
}

type Schemas = typeof schemas
export type Stores = { readonly [N in keyof Schemas]: Store<Schemas[N]['fields']> }
export type Components = { readonly [N in keyof Schemas]: Stores[N]['columns'] }

export function createStores(world: World, report: (error: MesoscapeError) => void): Stores {
  const entries = Object.entries(schemas).map(([name, schema]) => [name, new Store<Fields>(world, schema, report)])
  return Object.fromEntries(entries)
}

export function componentsOf(stores: Stores): Components {
  return Object.freeze(
    Object.fromEntries(Object.entries(stores).map(([name, store]) => [name, store.columns])),
  ) as Components
}

/** The stores, for code that treats all components alike. */
export function listStores(stores: Stores): Store<Fields>[] {
  return Object.values(stores) as unknown as Store<Fields>[]
}
