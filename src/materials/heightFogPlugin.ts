import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { PBRBaseMaterial } from '@babylonjs/core/Materials/PBR/pbrBaseMaterial.js'
import type { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { BilingualPlugin } from './bilingualPlugin.js'
import { inLanguage, shaderSource } from './shaderSource.js'

const CLASS_NAME = 'MesoscapeHeightFogPlugin'

/** Fog is at full density up to `height`, and thins above it by e for each 1 / `falloff`. */
export interface FogHeights {
  readonly height: number
  readonly falloff: number
}

const heights = new WeakMap<Scene, FogHeights>()

export function fogHeightsOf(scene: Scene): FogHeights {
  return heights.get(scene) ?? { height: 0, falloff: 0 }
}

export function setFogHeights(scene: Scene, values: FogHeights): void {
  heights.set(scene, values)
}

/** Gives the plugin to the scene's materials that lack it. Until fog first has a falloff, the game's are left alone. */
export function spreadHeightFog(scene: Scene): void {
  for (const material of scene.materials) {
    const takesPlugins = material instanceof StandardMaterial || material instanceof PBRBaseMaterial
    if (takesPlugins && material.fogEnabled && !material.pluginManager?.getPlugin(CLASS_NAME))
      new HeightFogPlugin(material)
  }
}

const DISTANCE = {
  glsl: 'length(vFogDistance) * meanFogDensity(fogRise.x, fogRise.x + dot(fogRise.yzw, vFogDistance))',
  wgsl: 'length(fragmentInputs.vFogDistance) * meanFogDensity(uniforms.fogRise.x, uniforms.fogRise.x + dot(uniforms.fogRise.yzw, fragmentInputs.vFogDistance))',
}

/** Shortens the distance in Babylon's fog equations by how thin the fog is along the way. */
class HeightFogPlugin extends BilingualPlugin {
  constructor(material: Material) {
    super(material, { MESOSCAPE_HEIGHT_FOG: false }, 300)
    RegisterClass(`BABYLON.${CLASS_NAME}`, HeightFogPlugin)
    this.attach({ fogRise: 'vec4' })
    this.markAllDefinesAsDirty()
  }

  override prepareDefines(defines: MaterialDefines): void {
    defines.MESOSCAPE_HEIGHT_FOG = true
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene): void {
    const { height, falloff } = fogHeightsOf(scene)
    const { m } = scene.getViewMatrix()
    const eyeHeight = -(m[4] * m[12] + m[5] * m[13] + m[6] * m[14])
    buffer.updateFloat4('fogRise', falloff * (eyeHeight - height), falloff * m[4], falloff * m[5], falloff * m[6])
  }

  override getCustomCode(stage: string, language?: ShaderLanguage): Record<string, string> | null {
    if (stage === 'vertex') return null
    return {
      '!(float|fn) CalcFogFactor\\(': `${inLanguage(language, shaderSource('heightFog'))}\n$0`,
      '!length\\((fragmentInputs\\.)?vFogDistance\\);': `${inLanguage(language, DISTANCE)};`,
    }
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
