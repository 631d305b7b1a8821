import type { ShadowLight } from '@babylonjs/core/Lights/shadowLight.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Stores } from '../../ecs/stores.js'
import { sceneLightsOf } from './sceneLights.js'

/** The most point and spot lights of entities that cast shadows at once. */
export const MOST_SHADOW_MAPS = 4

/** The inter-stage variables of terrain with a procedural material and fog, and those that triplanar maps and growth add. */
const [TERRAIN_VARYINGS, TRIPLANAR_VARYINGS, GROWTH_VARYINGS] = [8, 2, 1]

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
export function doShadowsFit(scene: Scene, { TriplanarMaps, Hypertexture }: Stores): boolean {
  const asking = [...sceneLightsOf(scene).entities.values()].filter(({ values }) => values.shadows)
  const [points, spots] = ['point', 'spot'].map((type) => asking.filter(({ values }) => values.type === type).length)
  if (points + spots > MOST_SHADOW_MAPS) return false
  if (spots === 0) return true
  const hasMaps = [...TriplanarMaps.entities()].length > 0
  const hasGrowth = [...Hypertexture.entities()].some((eid) => Hypertexture.get(eid)?.body.type === 'terrain')
  const room = scene.getEngine().getCaps().maxVaryingVectors - TERRAIN_VARYINGS
  return 2 * planarShadowsOf(scene) <= room - (hasMaps ? TRIPLANAR_VARYINGS : 0) - (hasGrowth ? GROWTH_VARYINGS : 0)
}
