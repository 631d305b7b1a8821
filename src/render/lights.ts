import type { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import type { ShadowLight } from '@babylonjs/core/Lights/shadowLight.js'
import type { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { View } from './view.js'

const MAX_LIGHTS = 8
const {
  LIGHTTYPEID_DIRECTIONALLIGHT: DIRECTIONAL,
  LIGHTTYPEID_SPOTLIGHT: SPOT,
  LIGHTTYPEID_HEMISPHERICLIGHT: HEMISPHERIC,
} = Light
/** Babylon's default range is the largest double, which a float cannot hold. */
const LONGEST_RANGE = 1e9
const packed = new Float32Array(MAX_LIGHTS * 16)

/** Sets the uniforms of lighting.glsl to the scene's fog, and to the lights that shine most on `mesh`. */
export function bindLighting(effect: Effect, view: View, mesh: AbstractMesh): void {
  const scene = mesh.getScene()
  const lights = scene.lightsEnabled ? strongestOn(mesh) : []
  packed.set(lights.flatMap((light) => pack(light, view)))
  effect.setFloatArray4('lights', packed)
  effect.setInt('lightCount', lights.length)
  effect.setFloat4('fog', scene.fogEnabled ? scene.fogMode : 0, scene.fogStart, scene.fogEnd, scene.fogDensity)
  effect.setColor3('fogColor', scene.fogColor)
}

function strongestOn(mesh: AbstractMesh): Light[] {
  const { centerWorld, radiusWorld } = mesh.getBoundingInfo().boundingSphere
  const strengthOf = (light: Light): number => {
    const type = light.getTypeID()
    if (type > HEMISPHERIC) return 0
    const gap =
      type === DIRECTIONAL || type === HEMISPHERIC ? 0 : Vector3.Distance(positionOf(light), centerWorld) - radiusWorld
    return light.getScaledIntensity() * (1 - Math.max(gap, 0) / light.range)
  }
  return mesh.lightSources
    .map((light) => ({ light, strength: strengthOf(light) }))
    .filter(({ strength }) => strength > 0)
    .sort((a, b) => b.strength - a.strength)
    .slice(0, MAX_LIGHTS)
    .map(({ light }) => light)
}

function positionOf(light: Light): Vector3 {
  const { position } = light as ShadowLight
  return light.parent ? Vector3.TransformCoordinates(position, light.parent.computeWorldMatrix()) : position
}

/**
 * Four vectors: its position, or the way to it, and its type; its cone's axis and cosine, or its ground colour;
 * its diffuse colour and range; its specular colour and cone exponent.
 */
function pack(light: Light, { eyeFromWorld }: View): number[] {
  const type = light.getTypeID()
  const intensity = light.getScaledIntensity()
  const { direction, angle, exponent } = light as SpotLight
  const axis = (): Vector3 => {
    // Babylon leaves a hemispheric light's direction in world space, whatever its parent.
    const parent = type === HEMISPHERIC ? undefined : light.parent?.computeWorldMatrix()
    return Vector3.TransformNormal(direction, parent ? parent.multiply(eyeFromWorld) : eyeFromWorld).normalize()
  }
  const place =
    type === HEMISPHERIC
      ? axis()
      : type === DIRECTIONAL
        ? axis().negate()
        : Vector3.TransformCoordinates(positionOf(light), eyeFromWorld)
  const cone =
    type === SPOT
      ? [...axis().asArray(), Math.cos(angle / 2)]
      : [...(type === HEMISPHERIC ? (light as HemisphericLight).groundColor.scale(intensity).asArray() : [0, 0, 0]), -2]
  const isInverseSquare = light.falloffType === Light.FALLOFF_PHYSICAL || light.falloffType === Light.FALLOFF_GLTF
  return [
    ...[...place.asArray(), type],
    ...cone,
    ...[...light.diffuse.scale(intensity).asArray(), Math.min(light.range, LONGEST_RANGE) * (isInverseSquare ? -1 : 1)],
    ...[...light.specular.scale(intensity).asArray(), type === SPOT ? exponent : 0],
  ]
}
