import type { ClusteredLightContainer } from '@babylonjs/core/Lights/Clustered/clusteredLightContainer.js'
import type { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import type { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { ToGammaSpace } from '@babylonjs/core/Maths/math.constants.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { smoothstep } from '../../core/scalar.js'
import { fogHeightsOf } from '../../materials/fog/fogPlugin.js'
import type { Vec4, View } from '../view/view.js'
import { type LightSnapshot, strengthOf } from './lightSnapshot.js'

const MAX_LIGHTS = 8
const {
  LIGHTTYPEID_DIRECTIONALLIGHT: DIRECTIONAL,
  LIGHTTYPEID_SPOTLIGHT: SPOT,
  LIGHTTYPEID_HEMISPHERICLIGHT: HEMISPHERIC,
} = Light

const uniforms = new Float32Array(MAX_LIGHTS * 16)

/** The lights and the fog on one medium, in eye space. */
export interface Lighting {
  /** Those that have a direction, strongest first. The ambient ones follow them in `packed`. */
  readonly direct: readonly Light[]
  readonly packed: readonly number[]
  /** Its mode, start, end and density; its colour; and the plane of its heights. */
  readonly fog: readonly number[]
}

export const UNLIT: Lighting = { direct: [], packed: [], fog: new Array(11).fill(0) }

export function lightingOf(
  view: View,
  mesh: AbstractMesh,
  center: Vector3,
  radius: number,
  isShaded: boolean,
): Lighting {
  const scene = mesh.getScene()
  const environment = isShaded ? packEnvironment(scene, view) : []
  const room = MAX_LIGHTS - environment.length / 16
  const ranked = (isShaded && scene.lightsEnabled ? mesh.lightSources : [])
    .flatMap((light) => (light as ClusteredLightContainer).lights?.filter((each) => each.isEnabled()) ?? light)
    .map((light) => ({
      light,
      strength: light.getTypeID() > HEMISPHERIC ? 0 : strengthOf(view.snapshotOf(light), center, radius),
    }))
    .filter(({ strength }) => strength > 0)
    .sort((a, b) => b.strength - a.strength)
  // A light fades as it nears the strongest of those that are left out, so that trading places shows no jump.
  const rival = ranked[room]?.strength
  const isAmbient = ({ light }: { light: Light }): boolean => light.getTypeID() === HEMISPHERIC
  const chosen = ranked.slice(0, room).sort((a, b) => Number(isAmbient(a)) - Number(isAmbient(b)))
  const reference = ranked[0]?.strength
  const shareOf = (strength: number): number =>
    rival && reference > rival ? smoothstep(rival, Math.min(1.3 * rival, reference), strength) : 1
  const { height, falloff } = fogHeightsOf(scene)
  return {
    direct: chosen.filter((each) => !isAmbient(each)).map(({ light }) => light),
    packed: chosen
      .flatMap(({ light, strength }) => pack(view.snapshotOf(light), shareOf(strength), view))
      .concat(environment),
    fog: [
      ...[scene.fogEnabled ? scene.fogMode : 0, scene.fogStart, scene.fogEnd, scene.fogDensity],
      ...scene.fogColor.asArray(),
      ...new Plane(0, falloff, 0, -falloff * height).transform(view.eyeFromWorld).asArray(),
    ],
  }
}

/** Sets the uniforms of lighting.glsl. */
export function bindLighting(effect: Effect, { packed, fog }: Lighting): void {
  uniforms.set(packed)
  effect.setFloatArray4('lights', uniforms)
  effect.setInt('lightCount', packed.length / 16)
  effect.setFloat4('fog', ...(fog.slice(0, 4) as Vec4))
  effect.setFloat3('fogColor', fog[4], fog[5], fog[6])
  effect.setFloat4('fogHeights', ...(fog.slice(7) as Vec4))
}

/**
 * Four vectors: its position, or the way to it, and its type; its cone's axis and cosine, or its ground colour;
 * its diffuse colour and range; its specular colour and cone exponent.
 */
function pack(
  { light, position, axis: worldAxis, range }: LightSnapshot,
  share: number,
  { eyeFromWorld }: View,
): number[] {
  const type = light.getTypeID()
  const intensity = share * light.getScaledIntensity()
  const { angle, exponent } = light as SpotLight
  const axis = Vector3.TransformNormal(worldAxis, eyeFromWorld).normalize()
  const place = position
    ? Vector3.TransformCoordinates(position, eyeFromWorld)
    : type === DIRECTIONAL
      ? axis.negate()
      : axis
  const ground = type === HEMISPHERIC ? (light as HemisphericLight).groundColor.scale(intensity).asArray() : [0, 0, 0]
  const cone = type === SPOT ? [...axis.asArray(), Math.cos(angle / 2)] : [...ground, -2]
  const isInverseSquare = light.falloffType === Light.FALLOFF_PHYSICAL || light.falloffType === Light.FALLOFF_GLTF
  return [
    ...[...place.asArray(), type],
    ...cone,
    ...[...light.diffuse.scale(intensity).asArray(), range * (isInverseSquare ? -1 : 1)],
    ...[...light.specular.scale(intensity).asArray(), type === SPOT ? exponent : 0],
  ]
}

/** The diffuse light of the scene's environment map as a hemispheric light, or nothing. */
function packEnvironment({ environmentTexture: map, environmentIntensity, iblIntensity }: Scene, view: View): number[] {
  const irradiance = map?.sphericalPolynomial
  if (!irradiance) return []
  const mean = irradiance.xx
    .add(irradiance.yy)
    .addInPlace(irradiance.zz)
    .scale(1 / 3)
  // The map is in linear light, and Phong's colours are as they show.
  const shown = (light: Vector3): number[] =>
    light.asArray().map((part) => Math.max(part * map.level * environmentIntensity * iblIntensity, 0) ** ToGammaSpace)
  const up = Vector3.TransformNormal(Vector3.UpReadOnly, view.eyeFromWorld).normalize()
  return [
    ...[...up.asArray(), HEMISPHERIC],
    ...[...shown(mean.subtract(irradiance.y)), -2],
    ...[...shown(mean.add(irradiance.y)), 0],
    ...[0, 0, 0, 0],
  ]
}
