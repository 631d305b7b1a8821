import type { ShadowLight } from '@babylonjs/core/Lights/shadowLight.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { sceneLightsOf } from './sceneLights.js'

/** The most point and spot lights of entities that cast shadows at once. */
export const MOST_SHADOW_MAPS = 4

/** The inter-stage variables of terrain with a procedural material and fog, and those that triplanar maps add. */
const [TERRAIN_VARYINGS, TRIPLANAR_VARYINGS] = [8, 2]

/** The scene's spot and directional shadows, stand-ins aside. Each takes two inter-stage variables, and a cube none. */
export function planarShadowsOf(scene: Scene): number {
  const { entities, standIns, isMany } = sceneLightsOf(scene)
  const planar = scene.lights.filter((light) => {
    const values = entities.get(light)?.values
    if (values) return values.shadows && (values.type === 'directional' || (values.type === 'spot' && !isMany))
    return light.getShadowGenerators()?.size && !(light as ShadowLight).needCube() && !standIns.has(light)
  })
  return planar.length
}

/** Whether each point and spot light that asks for shadows can have a map of its own. */
export function doShadowsFit(scene: Scene, hasTriplanarMaps: boolean): boolean {
  const asking = [...sceneLightsOf(scene).entities.values()].filter(({ values }) => values.shadows)
  const [points, spots] = ['point', 'spot'].map((type) => asking.filter(({ values }) => values.type === type).length)
  if (points + spots > MOST_SHADOW_MAPS) return false
  const room = scene.getEngine().getCaps().maxVaryingVectors - TERRAIN_VARYINGS
  return spots === 0 || 2 * planarShadowsOf(scene) <= room - (hasTriplanarMaps ? TRIPLANAR_VARYINGS : 0)
}
