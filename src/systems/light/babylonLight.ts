import { Constants } from '@babylonjs/core/Engines/constants.js'
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js'
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import { PointLight } from '@babylonjs/core/Lights/pointLight.js'
import { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { LightValues } from '../../components/light.js'
import { spotExponentOf } from '../../core/light/lamps.js'

const CREATE: Record<LightValues['type'], (name: string, scene: Scene) => Light> = {
  ambient: (name, scene) => new HemisphericLight(name, Vector3.Up(), scene),
  directional: (name, scene) => new DirectionalLight(name, Vector3.Down(), scene),
  point: (name, scene) => new PointLight(name, Vector3.Zero(), scene),
  spot: (name, scene) => new SpotLight(name, Vector3.Zero(), Vector3.Down(), 1, 1, scene),
}

export function createLight(type: LightValues['type'], name: string, scene: Scene): Light {
  return CREATE[type](name, scene)
}

/** Gives a light all of an entity's values but its intensity. */
export function tune(light: Light, { color, specular, range, falloff, direction, angle }: Readonly<LightValues>): void {
  const isAmbient = light instanceof HemisphericLight
  const falloffType = falloff === 'linear' ? Light.FALLOFF_STANDARD : Light.FALLOFF_GLTF
  if (light.falloffType !== falloffType) {
    light.falloffType = falloffType
    light.getScene().markAllMaterialsAsDirty(Constants.MATERIAL_LightDirtyFlag)
  }
  light.diffuse.set(...color)
  light.specular.copyFrom(Color3.FromArray(specular ?? (isAmbient ? [0, 0, 0] : color)))
  if (isAmbient) light.groundColor.set(...color)
  if (light instanceof PointLight || light instanceof SpotLight) light.range = range
  if (light instanceof DirectionalLight || light instanceof SpotLight)
    light.direction = new Vector3(...direction).normalize()
  if (light instanceof SpotLight) {
    light.angle = angle
    light.exponent = spotExponentOf(angle)
  }
}
