import type { World } from 'bitecs'
import { schemas } from '../components/index.js'
import type { Fields, ValuesOf } from '../core/schema.js'
import type { MesoscapeError } from './error.js'
import { Store } from './store.js'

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

/** Takes a removed entity out of all the stores, and out of the zones that name it, before bitECS can reuse its id. */
export function forgetEntity(stores: Stores, eid: number): void {
  for (const store of listStores(stores)) store.remove(eid)
  const zones = stores.MoodZone
  for (const zone of zones.entities()) {
    const { mood, viewers } = zones.get(zone) as ValuesOf<typeof zones.fields>
    if (eid in mood) delete zones.columns.mood[zone][eid]
    if (viewers.includes(eid)) zones.columns.viewers[zone] = viewers.filter((viewer) => viewer !== eid)
  }
}

/** The stores, for code that treats all components alike. */
export function listStores(stores: Stores): Store<Fields>[] {
  return Object.values(stores) as unknown as Store<Fields>[]
}
