import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from '../../babylon/sceneState.js'

/** Fog is at full density up to `height`, and thins above it by e for each 1 / `falloff`. */
export interface FogHeights {
  readonly height: number
  readonly falloff: number
}

/** Babylon's fog settings; and heights, if they come from a Fog component. */
export type FogSettings = Pick<Scene, 'fogMode' | 'fogColor' | 'fogDensity' | 'fogStart' | 'fogEnd'> & {
  heights?: FogHeights
}

/** A scene's own fog, then that of each entity of any of its worlds, in order of arrival. The last one shows. */
export const fogStackOf = /* @__PURE__ */ perScene('fogs', (): FogSettings[] => [])

/** Undefined while the scene has no Fog component. */
export function fogHeightsOf(scene: Scene): FogHeights | undefined {
  return fogStackOf(scene).at(-1)?.heights
}
