import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Node } from '@babylonjs/core/node.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from '../../babylon/sceneState.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { languageOf, shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import fragmentShader from './tint.glsl'
import vertexShader from './tint.vertex.glsl'
import { COVER_ATTRIBUTE, tintUniforms } from './uniforms.js'

const CLASS_NAME = 'MesoscapeGrowthPlugin'

/** By the parent of a terrain's chunks: a chunk's packed `tintUniforms`. */
export const tintSourcesOf = /* @__PURE__ */ perScene(
  'growth tints',
  () => new WeakMap<Node, (chunk: AbstractMesh) => Float32Array>(),
)

/** Starts the download. A material with the plugin is not drawn until its code has arrived. */
export function hasTintCode(scene: Scene): boolean {
  return shaderLibraryOf(languageOf(scene.getEngine())).modulesFor([vertexShader, fragmentShader]) !== undefined
}

/** Gives the plugin to a terrain's PBR material, unless it has it. It changes only chunks that have the attribute. */
export function addTintPlugin(material: Material): void {
  if (!material.pluginManager?.getPlugin(CLASS_NAME)) new TintPlugin(material)
}

class TintPlugin extends ShaderPlugin {
  constructor(material: Material) {
    super(material, {
      defines: { GROWTH: false },
      priority: 220,
      vertex: vertexShader,
      fragment: fragmentShader,
      blocks: [tintUniforms],
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, TintPlugin)
    this.markAllDefinesAsDirty()
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines, _scene: Scene, mesh: AbstractMesh): void {
    defines.GROWTH = mesh.isVerticesDataPresent(COVER_ATTRIBUTE)
    this.requireAttributes(defines, { normals: defines.GROWTH })
  }

  override getAttributes(attributes: string[], _scene: Scene, mesh: AbstractMesh): void {
    if (mesh.isVerticesDataPresent(COVER_ATTRIBUTE)) attributes.push(COVER_ATTRIBUTE)
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    const mesh = subMesh.getMesh()
    const packed = tintSourcesOf(scene).get(mesh.parent ?? mesh)?.(mesh)
    if (packed) tintUniforms.bindPacked(buffer, packed)
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
