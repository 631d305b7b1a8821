import type { World } from 'bitecs'
import { schemas } from '../components/index.js'
import type { Fields } from '../core/schema.js'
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

/** The stores, for code that treats all components alike. */
export function listStores(stores: Stores): Store<Fields>[] {
  return Object.values(stores) as unknown as Store<Fields>[]
}
