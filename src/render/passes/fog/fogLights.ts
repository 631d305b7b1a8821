import type { Light } from '@babylonjs/core/Lights/light.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../../../core/schema.js'
import { add } from '../../../core/vector.js'
import { LightChooser } from '../../lights/lightChooser.js'
import { lightingOf, sourcesOf } from '../../lights/lighting.js'
import { LIGHT_TYPES, MAX_SHADOWED_LIGHTS } from '../../lights/uniforms.js'
import type { View } from '../../view/view.js'
import { placeOf } from '../../view/visibleMedia.js'
import type { VisibleMist } from './mist.js'
import { isLit } from './mist.js'
import { MAX_FOG_LIGHTS } from './uniforms.js'

/** The lights of one view's fog. */
export interface FogLights {
  /** The first of those that have a direction, which may cast shadows. */
  readonly casting: readonly Light[]
  /** The values of `fogLightUniforms`, and those of `lightingUniforms` for the scene's distance fog. */
  readonly values: {
    readonly count: number
    readonly ambient: Vec3
    readonly all: { position: Vec3; range: number; axis: Vec3; coneCosine: number; color: Vec3; coneExponent: number }[]
  }
  readonly distanceFog: Float32Array
}

const DARK = { position: [0, 0, 1], range: 0, axis: [0, 0, 1], coneCosine: -2, color: [0, 0, 0], coneExponent: 0 }

export function lightsOfFog(scene: Scene, view: View, mists: readonly VisibleMist[]): FogLights {
  const places = mists.filter(({ medium }) => isLit(medium)).map(placeOf)
  const chosen = new LightChooser(scene, view, MAX_FOG_LIGHTS).chooseForAll(places)
  const sources = sourcesOf(scene, view, chosen, places.length > 0)
  const all: FogLights['values']['all'] = []
  let ambient: Vec3 = [0, 0, 0]
  for (const { type, position, axisOrGround, diffuse, range, coneCosine, coneExponent } of sources) {
    if (type === LIGHT_TYPES.hemispheric) ambient = add(ambient, add(diffuse as Vec3, axisOrGround as Vec3), 0.5)
    else
      all.push({
        ...({ position, axis: axisOrGround, color: diffuse } as Record<'position' | 'axis' | 'color', Vec3>),
        ...{ coneCosine, coneExponent, range: type === LIGHT_TYPES.directional ? 0 : range || 1e-9 },
      })
  }
  return {
    casting: chosen.slice(0, Math.min(all.length, MAX_SHADOWED_LIGHTS)).map(({ snapshot }) => snapshot.light),
    values: { count: all.length, ambient, all: all.length > 0 ? all : [DARK as (typeof all)[0]] },
    distanceFog: lightingOf(scene, view, [], false).packed,
  }
}
