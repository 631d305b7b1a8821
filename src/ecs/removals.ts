import { Not, observe, onRemove, type World } from 'bitecs'
import type { Nodes } from './nodes.js'
import { forgetEntity, listStores, type Stores } from './stores.js'

/** Frees what an entity has when the world loses it, alone or in a reset, until the function that it returns is called. */
export function followRemovals(world: World, stores: Stores, nodes: Nodes): () => void {
  // No entity has this tag, so the query loses an entity, even a prefab, only when the world does.
  const watchEntities = (): (() => void) =>
    observe(world, onRemove(Not({})), (eid) => {
      forgetEntity(stores, eid)
      nodes.remove(eid)
    })
  let stopWatching = watchEntities()
  const stopWaiting = onWorldReset(world, () => {
    for (const store of listStores(stores).toReversed()) store.dispose()
    nodes.dispose()
    for (const store of listStores(stores)) store.attach()
    stopWatching = watchEntities()
  })
  return () => {
    stopWatching()
    stopWaiting()
  }
}

const listenersOf = new WeakMap<World, Set<() => void>>()

/**
 * Calls `listener` at the end of each `resetWorld`, until the function that it returns is called. bitECS announces none,
 * and drops all observers, so this watches the last part of a world's state that it renews.
 */
function onWorldReset(world: World, listener: () => void): () => void {
  const listeners = listenersOf.get(world) ?? watch(world)
  listeners.add(listener)
  return () => listeners.delete(listener)
}

function watch(world: World): Set<() => void> {
  const listeners = new Set<() => void>()
  const state = Reflect.get(world, Symbol.for('bitecs_internal'))
  let cache = state.hierarchyQueryCache
  Object.defineProperty(state, 'hierarchyQueryCache', {
    get: () => cache,
    set(renewed) {
      cache = renewed
      for (const listener of [...listeners]) listener()
    },
  })
  listenersOf.set(world, listeners)
  return listeners
}
