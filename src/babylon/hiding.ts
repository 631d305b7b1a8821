// The one owner of hiding what the game has made. An empty layer mask keeps a mesh or a particle system from every
// camera, and leaves it to picking, collisions and its children.

import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from './sceneState.js'

interface Hideable {
  layerMask: number
  getScene(): Scene | null
}

interface Claim {
  /** What is drawn in the target's place, on its layers. */
  readonly substitute?: Hideable
  /** Set where that shows even while others hide the target too. */
  readonly prevails?: boolean
}

interface Hidden {
  /** The game's own mask. */
  layerMask: number
  readonly claims: Claim[]
  reveal(): void
}

const hiddenIn = /* @__PURE__ */ perScene('hidden', () => new WeakMap<Hideable, Hidden>())

/**
 * Hides `target` until the function that it returns is called, and until everyone else who hides it has done so too.
 * A `substitute` shows on the target's layers while nobody else hides the target, or always if it `prevails`.
 */
export function hide(target: Hideable, substitute?: Hideable, prevails = false): () => void {
  const all = hiddenIn(target.getScene() as Scene)
  const hidden = all.get(target) ?? takeOver(target)
  const claim = { substitute, prevails }
  all.set(target, hidden)
  hidden.claims.push(claim)
  showSubstitutes(hidden)
  return () => {
    hidden.claims.splice(hidden.claims.indexOf(claim), 1)
    showSubstitutes(hidden)
    if (hidden.claims.length > 0) return
    all.delete(target)
    hidden.reveal()
  }
}

/** Empties the target's mask, and has what the game writes to it go to the substitutes. */
function takeOver(target: Hideable): Hidden {
  const own = Object.getOwnPropertyDescriptor(target, 'layerMask')
  const hidden: Hidden = {
    layerMask: target.layerMask,
    claims: [],
    reveal() {
      if (own) Object.defineProperty(target, 'layerMask', own)
      else Reflect.deleteProperty(target, 'layerMask')
      target.layerMask = hidden.layerMask
    },
  }
  target.layerMask = 0
  Object.defineProperty(target, 'layerMask', {
    configurable: true,
    get: () => 0,
    set(layerMask) {
      hidden.layerMask = layerMask
      showSubstitutes(hidden)
    },
  })
  return hidden
}

function showSubstitutes({ claims, layerMask }: Hidden): void {
  for (const { substitute, prevails } of claims)
    if (substitute) substitute.layerMask = prevails || claims.length === 1 ? layerMask : 0
}

/** The mask that it has when it is not hidden. */
export function ownLayerMaskOf(target: Hideable): number {
  return hiddenIn(target.getScene() as Scene).get(target)?.layerMask ?? target.layerMask
}
