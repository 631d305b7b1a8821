import { Constants } from '@babylonjs/core/Engines/constants.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { FogValues, fogSchema } from '../components/fog.js'
import { onAbort } from '../ecs/lifetime.js'
import { System } from '../ecs/system.js'
import { addFogPlugins } from '../materials/fog/fogPlugin.js'
import type { FogSettings } from '../materials/fog/sceneFog.js'
import { fogStackOf } from '../materials/fog/sceneFog.js'
import type { Context } from './context.js'

const MODES = { linear: Constants.FOGMODE_LINEAR, exp: Constants.FOGMODE_EXP, exp2: Constants.FOGMODE_EXP2 }

export function fogSystem(context: Context): System<typeof fogSchema.fields> {
  const { scene } = context
  return new System(
    context,
    context.stores.Fog,
    (_eid, life) => {
      const stack = fogStackOf(scene)
      const own = fogOf(scene)
      if (stack.length === 0) stack.push(fogOf(scene))
      stack.push(own)
      onAbort(life, () => {
        stack.splice(stack.indexOf(own), 1)
        showLast(scene, stack)
        if (stack.length === 1) stack.pop()
      })
      return {
        apply(values) {
          Object.assign(own, sceneFogFor(values))
          showLast(scene, stack)
        },
        // New materials can appear at any time, and Babylon announces them only after a delay.
        tick: () => addFogPlugins(scene),
      }
    },
    { after: ['Model', 'IsoTerrain', 'ProceduralMaterial', 'TriplanarMaps'] },
  )
}

function showLast(scene: Scene, stack: readonly FogSettings[]): void {
  const { heights: _, ...fog } = stack[stack.length - 1]
  Object.assign(scene, fog)
}

function fogOf({ fogMode, fogColor, fogDensity, fogStart, fogEnd }: Scene): FogSettings {
  return { fogMode, fogColor, fogDensity, fogStart, fogEnd }
}

function sceneFogFor({ mode, color, density, start, end, height, heightFalloff }: Readonly<FogValues>): FogSettings {
  // Linear fog divides by its depth, so one that ends no later than it starts becomes a thin wall.
  const fogEnd = Math.max(end, start + 1e-4 * Math.max(Math.abs(start), 1))
  return {
    fogMode: MODES[mode],
    fogColor: new Color3(...color),
    fogDensity: density,
    fogStart: start,
    fogEnd,
    heights: { height, falloff: heightFalloff },
  }
}
