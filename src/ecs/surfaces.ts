import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Node } from '@babylonjs/core/node.js'
import { localMatrixOf } from '../babylon/internals.js'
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

/** Takes up a surface. `life` aborts when it must be put back as it was. */
export type SurfaceUser = (surface: Surface, life: AbortSignal) => void

interface Entry {
  readonly surfaces: Map<Surface, AbortSignal>
  readonly users: Map<SurfaceUser, AbortSignal>
}

/** Joins the components that make meshes to those that dress them, whichever come first. */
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

/** A node's place in an ancestor. Unlike a ratio of world matrices, it holds where the ancestor is scaled to nothing. */
export function placeIn(ancestor: Node, node: Node): Matrix {
  const place = Matrix.Identity()
  for (let each: Node | null = node; each && each !== ancestor; each = each.parent)
    place.multiplyToRef(localMatrixOf(each), place)
  return place
}

/** Babylon tries simpler shaders after one that does not compile, but not after one that it could not fetch. */
function hasFailed(effect: Effect): boolean {
  const error = effect.getCompilationError()
  // A restored context makes it compile even a shader that it is still fetching, and again once that has come.
  const isRefused = error !== '' && effect.allFallbacksProcessed() && effect.rawVertexSourceCode !== ''
  return isRefused || error.includes('preparation failed')
}

/** Whether the meshes can be drawn. Throws if the device has refused a shader. */
export function areMeshesReady(meshes: Iterable<AbstractMesh>): boolean {
  let areReady = true
  for (const mesh of meshes) {
    if (mesh.isDisposed() || mesh.isReady(true)) continue
    areReady = false
    const refused = mesh.subMeshes?.find(({ effect }) => effect && hasFailed(effect))
    if (refused) throw new Error(`this device cannot compile its material: ${refused.effect?.getCompilationError()}`)
  }
  return areReady
}
