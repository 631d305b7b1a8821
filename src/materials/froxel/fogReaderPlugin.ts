import type { Material } from '@babylonjs/core/Materials/material.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import { CompositeMaterial } from '../composite/compositeMaterial.js'
import { isStock } from '../stockMaterials.js'
import { bindReader, LIGHT_SHARES, requireBlankGrid } from './drawnFog.js'
import pbrShader from './pbrReader.glsl'
import standardShader from './standardReader.glsl'
import { gridUniforms, readerUniforms } from './uniforms.js'

const CLASS_NAME = 'MesoscapeFogReaderPlugin'
/** Shadow maps, the environment and tables take texture units that a material does not list. */
const MOST_OWN_TEXTURES = 7

/** Whether all that is transparent of a mesh reads the froxel grid. Its materials get the plugin if they can take it. */
export function readsFog(mesh: AbstractMesh): boolean {
  const materials = (mesh.subMeshes ?? []).map((subMesh) => subMesh.getMaterial())
  return materials.every((material) => !material?.needAlphaBlendingForMesh(mesh) || adopt(material))
}

function adopt(material: Material): boolean {
  if (!(material.alphaMode in LIGHT_SHARES) || material instanceof CompositeMaterial) return false
  if (material.pluginManager?.getPlugin(CLASS_NAME)) return true
  if (!isStock(material) || material.isFrozen || material.getActiveTextures().length > MOST_OWN_TEXTURES) return false
  // A material with a plugin is not drawn until the plugin's code has arrived.
  if (!shaderLibraryOf(material.shaderLanguage).modulesFor([standardShader, pbrShader])) return false
  new FogReaderPlugin(material)
  return true
}

/** Gives a transparent material the mist of the FogVolumes in front of each of its pixels. */
class FogReaderPlugin extends ShaderPlugin {
  constructor(material: Material) {
    super(material, {
      defines: { MESOSCAPE_FOG_READER: true },
      priority: 310,
      fragment: material instanceof StandardMaterial ? standardShader : pbrShader,
      blocks: [gridUniforms, readerUniforms],
      textures: ['fogGrid'],
    })
    requireBlankGrid(material.getScene())
    RegisterClass(`BABYLON.${CLASS_NAME}`, FogReaderPlugin)
    this.markAllDefinesAsDirty()
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene): void {
    bindReader(buffer, scene, this.material.alphaMode, 'inWorld')
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
