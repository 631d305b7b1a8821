import type { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { LightSource } from '../../core/light/layout.js'
import type { Vec3 } from '../../core/schema.js'
import { add, scaled } from '../../core/vector.js'
import { environmentLightOf } from '../../render/lights/lighting.js'
import { snapshotOf } from '../../render/lights/lightSnapshot.js'
import { sceneLightsOf } from './sceneLights.js'

/** By Babylon's numbers for them. */
const TYPES = ['point', 'directional', 'spot', 'ambient'] as const

/** The scene's lights and its environment, in world space. A flame counts at its mean brightness. */
export function lightSourcesOf(scene: Scene): LightSource[] {
  const { entities, standIns } = sceneLightsOf(scene)
  const sources = scene.lights.flatMap((light): LightSource[] => {
    const type = TYPES[light.getTypeID()]
    if (!type || !light.isEnabled() || standIns.has(light)) return []
    const { position, axis, range, spread = 0.5 } = snapshotOf(light)
    const intensity = entities.get(light)?.values.intensity ?? light.getScaledIntensity()
    const [above, below] = [light.diffuse, (light as HemisphericLight).groundColor ?? light.diffuse]
    return [
      {
        ...{ type, range, angle: 2 * spread, direction: axis.asArray(), position: position?.asArray() ?? [0, 0, 0] },
        // The sky is mostly seen overhead.
        color: scaled(add(scaled(above.asArray() as Vec3, 3), below.asArray() as Vec3), intensity / 4),
        falloff: light.falloffType === Light.FALLOFF_STANDARD ? 'linear' : 'inverseSquare',
      },
    ]
  })
  const color = environmentLightOf(scene)?.above.asArray()
  const rest = { position: [0, 0, 0] as Vec3, direction: [0, 1, 0] as Vec3, range: 1, angle: 1 }
  return color ? [...sources, { type: 'ambient', color, falloff: 'linear', ...rest }] : sources
}
