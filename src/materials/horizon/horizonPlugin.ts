import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { PBRBaseMaterial } from '@babylonjs/core/Materials/PBR/pbrBaseMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Node } from '@babylonjs/core/node.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from '../../babylon/sceneState.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { languageOf, shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import backdropShader from './backdrop.glsl'
import edgeFadeShader from './edgeFade.glsl'
import { horizonUniforms } from './uniforms.js'

const CLASS_NAME = 'MesoscapeHorizonPlugin'
const NO_FADE = /* @__PURE__ */ new Float32Array(4 * horizonUniforms.vectorCount)

/** By a backdrop's mesh, or by the parent of a terrain's chunks: the packed `horizonUniforms` for the view being drawn. */
export const horizonSourcesOf = /* @__PURE__ */ perScene('horizons', () => new WeakMap<Node, () => Float32Array>())

/** The packed `horizonUniforms` of a backdrop, or of a mesh whose parent is a terrain's node. */
export function edgeUniformsOf(scene: Scene, mesh: Node): Float32Array {
  return horizonSourcesOf(scene).get(mesh.parent ?? mesh)?.() ?? NO_FADE
}

/** Starts the download. A material with the plugin is not drawn until its code has arrived. */
export function hasHorizonCode(scene: Scene): boolean {
  return shaderLibraryOf(languageOf(scene.getEngine())).modulesFor([edgeFadeShader, backdropShader]) !== undefined
}

/** Gives the plugin to a terrain's PBR material, or to a backdrop's `StandardMaterial`, unless it has it. */
export function addHorizonPlugin(material: Material): void {
  if (!material.pluginManager?.getPlugin(CLASS_NAME)) new HorizonPlugin(material)
}

class HorizonPlugin extends ShaderPlugin {
  constructor(material: Material) {
    super(material, {
      defines: { MESOSCAPE_HORIZON: true },
      priority: 295,
      fragment: material instanceof PBRBaseMaterial ? edgeFadeShader : backdropShader,
      blocks: [horizonUniforms],
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, HorizonPlugin)
    this.markAllDefinesAsDirty()
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    horizonUniforms.bindPacked(buffer, edgeUniformsOf(scene, subMesh.getMesh()))
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
