import type { Light } from '@babylonjs/core/Lights/light.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../../../core/schema.js'
import { add } from '../../../core/vector.js'
import type { UniformValues } from '../../../gpu/uniformBlock.js'
import { LightChooser } from '../../lights/lightChooser.js'
import { lightingOf, sourcesOf } from '../../lights/lighting.js'
import { LIGHT_TYPES, MAX_SHADOWED_LIGHTS } from '../../lights/uniforms.js'
import type { View } from '../../view/view.js'
import { placeOf } from '../../view/visibleMedia.js'
import type { VisibleMist } from './mist.js'
import { isLit } from './mist.js'
import { type FogLight, MAX_FOG_LIGHTS } from './uniforms.js'

type Direct = UniformValues<typeof FogLight>

/** The lights of one view's fog. */
export interface FogLights {
  readonly direct: readonly Light[]
  /** The first of those that have a direction, which may cast shadows. */
  readonly casting: readonly Light[]
  /** For `fogLightUniforms`. */
  readonly values: { readonly count: number; readonly ambient: Vec3; readonly all: readonly Direct[] }
  /** The values of `lightingUniforms` that give the scene's distance fog. */
  readonly distanceFog: Float32Array
}

/** The shader's loop runs at least once. */
const DARK: Direct = {
  position: [0, 0, 1],
  range: 0,
  axis: [0, 0, 1],
  coneCosine: -2,
  color: [0, 0, 0],
  coneExponent: 0,
}

export function lightsOfFog(scene: Scene, view: View, mists: readonly VisibleMist[]): FogLights {
  const places = mists.filter(({ medium }) => isLit(medium)).map(placeOf)
  const chosen = new LightChooser(scene, view, MAX_FOG_LIGHTS).chooseForAll(places)
  const sources = sourcesOf(scene, view, chosen, places.length > 0 ? 'gamma' : undefined)
  const all: Direct[] = []
  let ambient: Vec3 = [0, 0, 0]
  for (const { type, diffuse: color, axisOrGround: axis, range, ...rest } of sources) {
    if (type === LIGHT_TYPES.hemispheric) ambient = add(ambient, add(color as Vec3, axis as Vec3), 0.5)
    else all.push({ ...rest, color, axis, range: type === LIGHT_TYPES.directional ? 0 : range || 1e-9 })
  }
  const direct = chosen.slice(0, all.length).map(({ snapshot }) => snapshot.light)
  return {
    direct,
    casting: direct.slice(0, MAX_SHADOWED_LIGHTS),
    values: { count: all.length, ambient, all: all.length > 0 ? all : [DARK] },
    distanceFog: lightingOf(scene, view, []).packed,
  }
}
