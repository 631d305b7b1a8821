import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { isHeadless } from '../../gpu/device.js'
import { languageOf, shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import type { ShaderId } from '../../gpu/shaderModule.js'
import openPbrShader from '../openPbr/fog.glsl'
import { isStock, shaderFor } from '../stockMaterials.js'
import fogShader from './fog.glsl'
import { fogHeightsOf } from './sceneFog.js'
import { fogUniforms } from './uniforms.js'

const CLASS_NAME = 'MesoscapeFogPlugin'

/** Gives the plugin to the scene's materials that need it and lack it. */
export function addFogPlugins(scene: Scene): void {
  const engine = scene.getEngine()
  const hasFalloff = Boolean(fogHeightsOf(scene)?.falloff)
  for (const material of scene.materials) {
    const needsIt = material instanceof StandardMaterial ? hasFalloff : isStock(material)
    if (!needsIt || !material.fogEnabled || material.pluginManager?.getPlugin(CLASS_NAME)) continue
    // A material with a plugin is not drawn until the plugin's code has arrived.
    if (isHeadless(engine) || shaderLibraryOf(languageOf(engine)).modulesFor([fileFor(material)]))
      new FogPlugin(material)
  }
}

const fileFor = (material: Material): ShaderId => shaderFor(material, fogShader, fogShader, openPbrShader)

/**
 * Shortens the distance in Babylon's fog equations by how thin the fog is along the way. It also has PBR mix the fog
 * in as `StandardMaterial` and the media do: in linear light the same fog would look far denser.
 */
class FogPlugin extends ShaderPlugin {
  constructor(material: Material) {
    super(material, {
      defines: { MESOSCAPE_FOG: false },
      priority: 300,
      fragment: fileFor(material),
      definitionsAt: 'fogDefinitions',
      blocks: [fogUniforms],
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, FogPlugin)
    this.markAllDefinesAsDirty()
  }

  override prepareDefines(defines: MaterialDefines): void {
    defines.MESOSCAPE_FOG = true
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene): void {
    const heights = fogHeightsOf(scene)
    const { height = 0, falloff = 0 } = heights ?? {}
    const { m } = scene.getViewMatrix()
    const eyeY = -(m[4] * m[12] + m[5] * m[13] + m[6] * m[14])
    fogUniforms.bind(buffer, {
      eyeHeight: falloff * (eyeY - height),
      heightGradient: [falloff * m[4], falloff * m[5], falloff * m[6]],
      mixesInGamma: heights !== undefined,
    })
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
