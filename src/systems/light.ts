import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js'
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import { PointLight } from '@babylonjs/core/Lights/pointLight.js'
import { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { LightValues, lightSchema } from '../components/light.js'
import type { Context } from './context.js'
import { until } from './jobs.js'
import { System } from './system.js'

/** The share of a spot light that is left at the edge of its cone, where Babylon cuts it off. */
const SPOT_EDGE = 0.004

const CREATE: Record<LightValues['type'], (name: string, scene: Scene) => Light> = {
  ambient: (name, scene) => new HemisphericLight(name, Vector3.Up(), scene),
  directional: (name, scene) => new DirectionalLight(name, Vector3.Down(), scene),
  point: (name, scene) => new PointLight(name, Vector3.Zero(), scene),
  spot: (name, scene) => new SpotLight(name, Vector3.Zero(), Vector3.Down(), 1, 1, scene),
}

export function lightSystem(context: Context): System<typeof lightSchema.fields> {
  return new System(context, context.stores.Light, (eid, life, jobs) => {
    const node = context.nodes.hold(eid, life)
    let current: { type: LightValues['type']; light: Light } | undefined
    return {
      apply(values) {
        const { type } = values
        if (type !== current?.type) {
          jobs.start(
            'type',
            (signal) => until(signal, CREATE[type](`light ${eid}`, context.scene)),
            (light) => {
              light.parent = node
              // The one falloff that PBR materials, standard materials and the marcher all have.
              light.falloffType = Light.FALLOFF_STANDARD
              current = { type, light }
            },
          )
        }
        if (current) tune(current.light, values)
      },
    }
  })
}

function tune(light: Light, { color, intensity, range, direction, angle }: Readonly<LightValues>): void {
  light.intensity = intensity
  light.diffuse.set(...color)
  if (light instanceof HemisphericLight) {
    light.groundColor.set(...color)
    light.specular.setAll(0)
  } else light.specular.set(...color)
  if (light instanceof PointLight || light instanceof SpotLight) light.range = range
  if (light instanceof DirectionalLight || light instanceof SpotLight)
    light.direction = new Vector3(...direction).normalize()
  if (light instanceof SpotLight) {
    light.angle = angle
    light.exponent = Math.log(SPOT_EDGE) / Math.log(Math.cos(angle / 2))
  }
}
