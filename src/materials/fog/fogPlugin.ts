import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { PBRBaseMaterial } from '@babylonjs/core/Materials/PBR/pbrBaseMaterial.js'
import type { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { inLanguage, shaderSource } from '../../gpu/shaderSource.js'

const CLASS_NAME = 'MesoscapeFogPlugin'

/** Fog is at full density up to `height`, and thins above it by e for each 1 / `falloff`. */
export interface FogHeights {
  readonly height: number
  readonly falloff: number
}

/** A scene has heights only while it has a Fog. */
const heights = new WeakMap<Scene, FogHeights>()

export function fogHeightsOf(scene: Scene): FogHeights {
  return heights.get(scene) ?? { height: 0, falloff: 0 }
}

export function setFogHeights(scene: Scene, values: FogHeights | undefined): void {
  if (values) heights.set(scene, values)
  else heights.delete(scene)
}

/** Gives the plugin to the scene's materials that need it and lack it. */
export function spreadFog(scene: Scene): void {
  const hasFalloff = fogHeightsOf(scene).falloff > 0
  for (const material of scene.materials) {
    const needsIt = material instanceof PBRBaseMaterial || (hasFalloff && material instanceof StandardMaterial)
    if (needsIt && material.fogEnabled && !material.pluginManager?.getPlugin(CLASS_NAME)) new FogPlugin(material)
  }
}

const DISTANCE = {
  glsl: 'length(vFogDistance) * meanFogDensity(fogRise.x, fogRise.x + dot(fogRise.yzw, vFogDistance))',
  wgsl: 'length(fragmentInputs.vFogDistance) * meanFogDensity(uniforms.fogRise.x, uniforms.fogRise.x + dot(uniforms.fogRise.yzw, fragmentInputs.vFogDistance))',
}

const MIXING = {
  glsl: `if (fogMixing.x > 0.0) {
finalColor.rgb = toLinearSpace(mix(toGammaSpace(vFogColor), toGammaSpace(max(finalColor.rgb, 0.0)), fog));
fog = 1.0;
}`,
  wgsl: `if (uniforms.fogMixing.x > 0.0) {
finalColor = vec4f(toLinearSpaceVec3(mix(toGammaSpaceVec3(uniforms.vFogColor), toGammaSpaceVec3(max(finalColor.rgb, vec3f(0.0))), fog)), finalColor.a);
fog = 1.0;
}`,
}

/**
 * Shortens the distance in Babylon's fog equations by how thin the fog is along the way. It also has PBR mix the fog
 * in as `StandardMaterial` and the media do: in linear light the same fog would look far denser.
 */
class FogPlugin extends ShaderPlugin {
  constructor(material: Material) {
    super(material, { MESOSCAPE_FOG: false }, 300)
    RegisterClass(`BABYLON.${CLASS_NAME}`, FogPlugin)
    this.attach({ fogRise: 'vec4', fogMixing: 'vec4' })
    this.markAllDefinesAsDirty()
  }

  override prepareDefines(defines: MaterialDefines): void {
    defines.MESOSCAPE_FOG = true
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene): void {
    const { height, falloff } = fogHeightsOf(scene)
    const { m } = scene.getViewMatrix()
    const eyeHeight = -(m[4] * m[12] + m[5] * m[13] + m[6] * m[14])
    buffer.updateFloat4('fogRise', falloff * (eyeHeight - height), falloff * m[4], falloff * m[5], falloff * m[6])
    buffer.updateFloat4('fogMixing', Number(heights.has(scene)), 0, 0, 0)
  }

  override getCustomCode(stage: string, language?: ShaderLanguage): Record<string, string> | null {
    if (stage === 'vertex') return null
    return {
      '!(float|fn) CalcFogFactor\\(': `${inLanguage(language, shaderSource('heightFog'))}\n$0`,
      '!length\\((fragmentInputs\\.)?vFogDistance\\);': `${inLanguage(language, DISTANCE)};`,
      '!fog=toLinearSpace\\(fog\\);': `${inLanguage(language, MIXING)}\n$0`,
    }
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
