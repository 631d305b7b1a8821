import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { onAbort } from './lifetime.js'

/** Meshes that an entity shows: its model, or one chunk of its terrain. */
export interface Surface {
  readonly kind: 'model' | 'terrain'
  /** The node that the meshes move with. */
  readonly root: TransformNode
  readonly meshes: readonly AbstractMesh[]
  /** The entity's units per unit of `root`. */
  readonly scale: number
}

/** Applies a component to a surface. `life` aborts when it must be put back as it was. */
export type SurfaceUser = (surface: Surface, life: AbortSignal) => void

interface Entry {
  readonly surfaces: Map<Surface, AbortSignal>
  readonly users: Map<SurfaceUser, AbortSignal>
}

/** Joins the components that make meshes to those that give them a material or carve them, whichever come first. */
export class Surfaces {
  private readonly entries = new Map<number, Entry>()

  add(eid: number, surface: Surface, signal: AbortSignal): void {
    const entry = this.join(eid, (each) => each.surfaces, surface, signal)
    for (const [use, other] of entry.users) use(surface, either(signal, other))
  }

  use(eid: number, use: SurfaceUser, signal: AbortSignal): void {
    const entry = this.join(eid, (each) => each.users, use, signal)
    for (const [surface, other] of entry.surfaces) use(surface, either(signal, other))
  }

  private join<T>(
    eid: number,
    membersOf: (entry: Entry) => Map<T, AbortSignal>,
    member: T,
    signal: AbortSignal,
  ): Entry {
    const entry = this.entries.get(eid) ?? { surfaces: new Map(), users: new Map() }
    this.entries.set(eid, entry)
    membersOf(entry).set(member, signal)
    onAbort(signal, () => {
      membersOf(entry).delete(member)
      if (entry.surfaces.size + entry.users.size === 0) this.entries.delete(eid)
    })
    return entry
  }
}

/** Like `AbortSignal.any`, but it leaves no listener on the signal that lives on. */
function either(...signals: AbortSignal[]): AbortSignal {
  const both = new AbortController()
  for (const signal of signals) signal.addEventListener('abort', () => both.abort(), { signal: both.signal })
  return both.signal
}
