import type { ClusteredLightContainer } from '@babylonjs/core/Lights/Clustered/clusteredLightContainer.js'
import type { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import type { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import { ToGammaSpace } from '@babylonjs/core/Maths/math.constants.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { smoothstep } from '../../core/scalar.js'
import type { Vec3 } from '../../core/schema.js'
import type { Vec4 } from '../../gpu/rect.js'
import type { UniformValues } from '../../gpu/uniformBlock.js'
import { fogHeightsOf } from '../../materials/fog/sceneFog.js'
import type { View } from '../view/view.js'
import type { LightSnapshot } from './lightSnapshot.js'
import { strengthOf } from './lightSnapshot.js'
import type { LightSource } from './uniforms.js'
import { FOG_MODES, LIGHT_TYPES, lightingUniforms, MAX_MEDIUM_LIGHTS } from './uniforms.js'

type Source = UniformValues<typeof LightSource>

/** The lights and the fog on one medium. */
export interface Lighting {
  /** The lights that have a direction, strongest first. The ambient ones follow them in the uniforms. */
  readonly direct: readonly Light[]
  /** The values of `lightingUniforms`. */
  readonly packed: Float32Array
}

export function noLighting(): Lighting {
  return { direct: [], packed: new Float32Array(4 * lightingUniforms.vectorCount) }
}

/** Chooses the lights that matter most to a mesh's bounding sphere. One that is not `isShaded` gets only the fog. */
export function lightingOf(
  view: View,
  mesh: AbstractMesh,
  center: Vector3,
  radius: number,
  isShaded: boolean,
): Lighting {
  const scene = mesh.getScene()
  const environment = isShaded ? environmentOf(scene, view) : []
  const room = MAX_MEDIUM_LIGHTS - environment.length
  const ranked = (isShaded && scene.lightsEnabled ? mesh.lightSources : [])
    .flatMap((light) => (light as ClusteredLightContainer).lights?.filter((each) => each.isEnabled()) ?? light)
    .map((light) => ({
      light,
      strength: light.getTypeID() > LIGHT_TYPES.hemispheric ? 0 : strengthOf(view.snapshotOf(light), center, radius),
    }))
    .filter(({ strength }) => strength > 0)
    .sort((a, b) => b.strength - a.strength)
  // A light fades as it nears the strongest of those that are left out, so that trading places shows no jump.
  const runnerUp = ranked[room]?.strength
  const strongest = ranked[0]?.strength
  const shareOf = (strength: number): number =>
    runnerUp && strongest > runnerUp ? smoothstep(runnerUp, Math.min(1.3 * runnerUp, strongest), strength) : 1
  const isAmbient = ({ light }: { light: Light }): boolean => light.getTypeID() === LIGHT_TYPES.hemispheric
  const chosen = ranked.slice(0, room).sort((a, b) => Number(isAmbient(a)) - Number(isAmbient(b)))
  const lights = chosen.map(({ light, strength }) => sourceOf(view.snapshotOf(light), shareOf(strength), view))
  const { height = 0, falloff = 0 } = fogHeightsOf(scene) ?? {}
  const packed = lightingUniforms.pack({
    lights: [...lights, ...environment],
    lightCount: lights.length + environment.length,
    fogColor: scene.fogColor.asArray(),
    fogMode: scene.fogEnabled ? scene.fogMode : FOG_MODES.none,
    fogStart: scene.fogStart,
    fogEnd: scene.fogEnd,
    fogDensity: scene.fogDensity,
    fogHeights: new Plane(0, falloff, 0, -falloff * height).transform(view.eyeFromWorld).asArray() as [...Vec4],
  })
  return { direct: chosen.filter((each) => !isAmbient(each)).map(({ light }) => light), packed: packed.slice() }
}

function sourceOf({ light, position, axis: worldAxis, range }: LightSnapshot, share: number, view: View): Source {
  const type = light.getTypeID()
  const intensity = share * light.getScaledIntensity()
  const { angle, exponent } = light as SpotLight
  const axis = Vector3.TransformNormal(worldAxis, view.eyeFromWorld).normalize()
  const towards = type === LIGHT_TYPES.directional ? axis.negate() : axis
  const ground = type === LIGHT_TYPES.hemispheric && (light as HemisphericLight).groundColor.scale(intensity)
  const isSpot = type === LIGHT_TYPES.spot
  const isInverseSquare = light.falloffType === Light.FALLOFF_PHYSICAL || light.falloffType === Light.FALLOFF_GLTF
  return {
    type,
    position: (position ? Vector3.TransformCoordinates(position, view.eyeFromWorld) : towards).asArray(),
    axisOrGround: (ground || axis).asArray(),
    coneCosine: isSpot ? Math.cos(angle / 2) : -2,
    coneExponent: isSpot ? exponent : 0,
    diffuse: light.diffuse.scale(intensity).asArray(),
    specular: light.specular.scale(intensity).asArray(),
    range: isInverseSquare ? -range : range,
  }
}

/** The diffuse light of the scene's environment map as one hemispheric light, or none. */
function environmentOf({ environmentTexture: map, environmentIntensity, iblIntensity }: Scene, view: View): Source[] {
  const irradiance = map?.sphericalPolynomial
  if (!irradiance) return []
  const mean = irradiance.xx
    .add(irradiance.yy)
    .addInPlace(irradiance.zz)
    .scale(1 / 3)
  // The map is in linear light, and Phong shading works in gamma space.
  const inGamma = (light: Vector3): Vec3 =>
    light
      .asArray()
      .map((part) => Math.max(part * map.level * environmentIntensity * iblIntensity, 0) ** ToGammaSpace) as Vec3
  return [
    {
      type: LIGHT_TYPES.hemispheric,
      position: Vector3.TransformNormal(Vector3.UpReadOnly, view.eyeFromWorld).normalize().asArray(),
      axisOrGround: inGamma(mean.subtract(irradiance.y)),
      coneCosine: -2,
      coneExponent: 0,
      diffuse: inGamma(mean.add(irradiance.y)),
      specular: [0, 0, 0],
      range: 0,
    },
  ]
}
