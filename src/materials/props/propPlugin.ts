import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import { PBRBaseMaterial } from '@babylonjs/core/Materials/PBR/pbrBaseMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from '../../babylon/sceneState.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { languageOf, shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import { isStock } from '../stockMaterials.js'
import modelShader from './model.glsl'
import vertexShader from './prop.vertex.glsl'
import shapeShader from './shape.glsl'
import { propUniforms } from './uniforms.js'

const CLASS_NAME = 'MesoscapePropPlugin'
export const [ROOT_ATTRIBUTE, GLOW_ATTRIBUTE] = ['propRoot', 'propGlow']

/** The packed `propUniforms` of each mesh of props. The plugin leaves a material's other meshes as they are. */
export const propBindingsOf = /* @__PURE__ */ perScene('props', () => new WeakMap<AbstractMesh, Float32Array>())

/** Starts the download. A material with the plugin is not drawn until its code has arrived. */
export function hasPropCode(scene: Scene): boolean {
  return shaderLibraryOf(languageOf(scene.getEngine())).modulesFor([vertexShader, shapeShader]) !== undefined
}

/** Gives the plugin to one of Babylon's own materials, unless it has it. */
export function addPropPlugin(material: Material | null): void {
  if (material instanceof MultiMaterial) material.subMaterials.forEach(addPropPlugin)
  if (material && isStock(material) && !material.pluginManager?.getPlugin(CLASS_NAME)) new PropPlugin(material)
}

/** Has props grow in, and gives the built-in shapes their finish. */
class PropPlugin extends ShaderPlugin {
  constructor(material: Material) {
    super(material, {
      defines: { PROP: false, PROP_SHAPE: false },
      vertex: vertexShader,
      fragment: material instanceof PBRBaseMaterial ? shapeShader : modelShader,
      blocks: [propUniforms],
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, PropPlugin)
    this.markAllDefinesAsDirty()
  }

  override prepareDefines(defines: MaterialDefines, scene: Scene, mesh: AbstractMesh): void {
    defines.PROP = propBindingsOf(scene).has(mesh)
    defines.PROP_SHAPE = defines.PROP && mesh.isVerticesDataPresent(GLOW_ATTRIBUTE)
  }

  override getAttributes(attributes: string[], _scene: Scene, mesh: AbstractMesh): void {
    attributes.push(...[ROOT_ATTRIBUTE, GLOW_ATTRIBUTE].filter((name) => mesh.isVerticesDataPresent(name)))
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    const packed = propBindingsOf(scene).get(subMesh.getMesh())
    if (packed) propUniforms.bindPacked(buffer, packed)
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
