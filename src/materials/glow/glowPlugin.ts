import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { drawGlowWith, drawingGlowLayerOf } from '../../babylon/glowLayers.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import { isStock, shaderFor } from '../stockMaterials.js'
import openPbrShader from './openPbr.glsl'
import pbrShader from './pbr.glsl'
import standardShader from './standard.glsl'
import { glowUniforms } from './uniforms.js'

/** Babylon's serialised materials name their plugins, so this name is a stored format. */
const CLASS_NAME = 'MesoscapeGlowPlugin'

export function hasGlowPlugin(material: Material): boolean {
  return Boolean(material.pluginManager?.getPlugin(CLASS_NAME))
}

/** Says whether the material has it now. It waits for the code, since a material is not drawn until its plugins have theirs. */
export function addGlowPlugin(material: Material): boolean {
  if (hasGlowPlugin(material)) return true
  const file = shaderFor(material, standardShader, pbrShader, openPbrShader)
  if (!isStock(material) || !shaderLibraryOf(material.shaderLanguage).modulesFor([file])) return false
  new GlowPlugin(material)
  return true
}

/** In a GlowLayer's pass, a material shows only its emission, and the driver drops the code for its lights. */
class GlowPlugin extends ShaderPlugin {
  constructor(material: Material) {
    super(material, {
      defines: { MESOSCAPE_GLOW: false, GLOW_PROCEDURAL: false },
      // It has the last word on the colour.
      priority: 900,
      fragment: shaderFor(material, standardShader, pbrShader, openPbrShader),
      blocks: [glowUniforms],
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, GlowPlugin)
    drawGlowWith(material)
    // A layer may have left its own shader with the material's meshes.
    material.resetDrawCache()
  }

  /** Babylon keeps a mesh's defines by render pass. */
  override prepareDefines(defines: MaterialDefines, scene: Scene): void {
    defines.MESOSCAPE_GLOW = drawingGlowLayerOf(scene) !== undefined
    defines.GLOW_PROCEDURAL = 'PROCEDURAL_SEEDED' in defines
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene, _: unknown, subMesh: SubMesh): void {
    const layer = drawingGlowLayerOf(scene)
    if (layer) glowUniforms.bind(buffer, { intensity: layer.getEffectIntensity(subMesh.getRenderingMesh()) })
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
