import type { Fields } from '../core/schema.js'
import type { System } from '../ecs/system.js'
import type { Context } from './context.js'
import type { Media } from './media.js'

/** What a feature needs that joins a world through a function of its own, so that other games do not download it. */
export interface Host {
  readonly context: Context
  readonly media: Media
  /** In their order in an update. */
  readonly systems: Pick<System<Fields>, 'update' | 'isReady' | 'usages' | 'dispose'>[]
  requireAlive(): void
}

/** By what `createMesoscape` has returned. */
export const hosts = new WeakMap<object, Host>()
