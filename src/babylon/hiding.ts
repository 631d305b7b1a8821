// The one owner of hiding what the game has made. An empty layer mask keeps a mesh or a particle system from every
// camera, and leaves it to picking, collisions and its children.

import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from './sceneState.js'

interface Hideable {
  layerMask: number
  getScene(): Scene | null
}

interface Hidden {
  /** The game's own mask. */
  readonly layerMask: number
  /** For each party that hides it, in order of arrival: the mesh that it draws instead, if it has one. */
  readonly claims: { readonly substitute?: Hideable }[]
}

const hiddenIn = /* @__PURE__ */ perScene('hidden', () => new WeakMap<Hideable, Hidden>())

/**
 * Hides `target` until the function that it returns is called, and until everyone else who hides it has done so too.
 * A `substitute` shows on the target's layers while nobody else hides the target.
 */
export function hide(target: Hideable, substitute?: Hideable): () => void {
  const all = hiddenIn(target.getScene() as Scene)
  const hidden = all.get(target) ?? { layerMask: target.layerMask, claims: [] }
  const claim = { substitute }
  const showSubstitutes = (): void => {
    for (const each of hidden.claims)
      if (each.substitute) each.substitute.layerMask = hidden.claims.length === 1 ? hidden.layerMask : 0
  }
  all.set(target, hidden)
  hidden.claims.push(claim)
  target.layerMask = 0
  showSubstitutes()
  return () => {
    hidden.claims.splice(hidden.claims.indexOf(claim), 1)
    showSubstitutes()
    if (hidden.claims.length > 0) return
    all.delete(target)
    // A mask that the game has set meanwhile stays.
    if (target.layerMask === 0) target.layerMask = hidden.layerMask
  }
}

/** The mask that it has when it is not hidden. */
export function ownLayerMaskOf(target: Hideable): number {
  return hiddenIn(target.getScene() as Scene).get(target)?.layerMask ?? target.layerMask
}
