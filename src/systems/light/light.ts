import { Constants } from '@babylonjs/core/Engines/constants.js'
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js'
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import { PointLight } from '@babylonjs/core/Lights/pointLight.js'
import type { ShadowLight } from '@babylonjs/core/Lights/shadowLight.js'
import { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { LightValues, lightSchema } from '../../components/light.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { System } from '../../ecs/system.js'
import { isHeadless } from '../../gpu/device.js'
import type { Context } from '../context.js'
import { sceneLightsOf } from './sceneLights.js'
import { castShadows } from './shadows.js'

/** The share of a spot light that is left at the edge of its cone, where Babylon cuts it off. */
const SPOT_EDGE = 0.004

const CREATE: Record<LightValues['type'], (name: string, scene: Scene) => Light> = {
  ambient: (name, scene) => new HemisphericLight(name, Vector3.Up(), scene),
  directional: (name, scene) => new DirectionalLight(name, Vector3.Down(), scene),
  point: (name, scene) => new PointLight(name, Vector3.Zero(), scene),
  spot: (name, scene) => new SpotLight(name, Vector3.Zero(), Vector3.Down(), 1, 1, scene),
}

export function lightSystem(context: Context): System<typeof lightSchema.fields> {
  return new System(
    context,
    context.stores.Light,
    (eid, life, jobs) => {
      const node = context.nodes.hold(eid, life)
      const { entities } = sceneLightsOf(context.scene)
      let current: { key: string; light: Light } | undefined
      return {
        apply(values) {
          const { type, shadows, shadowMapSize } = values
          const castsShadows = shadows && type !== 'ambient' && !isHeadless(context.scene.getEngine())
          const key = `${type} ${castsShadows && shadowMapSize}`
          if (key !== current?.key) {
            jobs.start(
              'light',
              (signal) => until(signal, CREATE[type](`light ${eid}`, context.scene)),
              (light, signal) => {
                light.parent = node
                current = { key, light }
                entities.set(light, { eid, values })
                onAbort(signal, () => entities.delete(light))
                if (castsShadows) castShadows(context, light as ShadowLight, values, signal)
              },
            )
          }
          if (current) tune(current.light, values)
        },
      }
    },
    { after: ['Transform'] },
  )
}

function tune(
  light: Light,
  { color, specular, intensity, range, falloff, direction, angle }: Readonly<LightValues>,
): void {
  const isAmbient = light instanceof HemisphericLight
  const falloffType = falloff === 'linear' ? Light.FALLOFF_STANDARD : Light.FALLOFF_GLTF
  if (light.falloffType !== falloffType) {
    light.falloffType = falloffType
    light.getScene().markAllMaterialsAsDirty(Constants.MATERIAL_LightDirtyFlag)
  }
  light.intensity = intensity
  light.diffuse.set(...color)
  light.specular.copyFrom(Color3.FromArray(specular ?? (isAmbient ? [0, 0, 0] : color)))
  if (isAmbient) light.groundColor.set(...color)
  if (light instanceof PointLight || light instanceof SpotLight) light.range = range
  if (light instanceof DirectionalLight || light instanceof SpotLight)
    light.direction = new Vector3(...direction).normalize()
  if (light instanceof SpotLight) {
    light.angle = angle
    light.exponent = Math.log(SPOT_EDGE) / Math.log(Math.cos(angle / 2))
  }
}
