import type { Light } from '@babylonjs/core/Lights/light.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { perScene } from '../../babylon/sceneState.js'
import type { LightValues } from '../../components/light.js'

/** What all the worlds of a scene know of its lights. */
export interface SceneLights {
  /** The Babylon light of each `Light` entity, with the entity's values, which stay current. */
  readonly entities: Map<Light, { readonly eid: number; readonly values: Readonly<LightValues> }>
  /** The lights that carry the shadowed share of an entity's light, for as long as it has one of the shared shadow maps. */
  readonly standIns: Map<Light, { readonly holder?: { readonly light: Light } }>
  /** The meshes whose lights the game has asked to be left as Babylon gives them. */
  readonly unmanaged: WeakSet<AbstractMesh>
  /** Set for good once materials read point and spot lights from the lamp table, and no longer one by one. */
  isMany: boolean
}

export const sceneLightsOf = /* @__PURE__ */ perScene(
  'lights',
  (): SceneLights => ({ entities: new Map(), standIns: new Map(), unmanaged: new WeakSet(), isMany: false }),
)
