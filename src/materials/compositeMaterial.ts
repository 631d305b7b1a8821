import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Material } from '@babylonjs/core/Materials/material.js'
import { MaterialPluginBase } from '@babylonjs/core/Materials/materialPluginBase.js'
import type { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { inLanguage, shaderSource } from './shaderSource.js'

const CLASS_NAME = 'MesoscapeCompositePlugin'
const UNIFORMS = ['compositeRect', 'compositeClip', 'compositeTile', 'compositeRange', 'compositeDepth']
const SOURCE = shaderSource('composite')

// A proxy's four vertices all lie at one point, so that no other pass draws it. Their normals name the corners.
const VERTEX = {
  glsl: {
    CUSTOM_VERTEX_DEFINITIONS: 'varying vec2 vViewPixel;',
    CUSTOM_VERTEX_MAIN_END: `vViewPixel = compositeRect.xy + normal.xy * compositeRect.zw;
      gl_Position = vec4(vViewPixel * compositeClip.xy - 1.0, 0.5, 1.0);`,
  },
  wgsl: {
    CUSTOM_VERTEX_DEFINITIONS: 'varying vViewPixel: vec2f;',
    CUSTOM_VERTEX_MAIN_END: `vertexOutputs.vViewPixel = uniforms.compositeRect.xy + vertexInputs.normal.xy * uniforms.compositeRect.zw;
      vertexOutputs.position = vec4f(vertexOutputs.vViewPixel * uniforms.compositeClip.xy - 1.0, 0.5, 1.0);`,
  },
}

/** Sets the uniforms and textures of composite.glsl for the proxy that is about to be drawn. */
export type BindProxy = (buffer: UniformBuffer, proxy: AbstractMesh) => void

/**
 * The material that draws marched media into the scene. Being a `StandardMaterial`, it gets Babylon's tone mapping and
 * colour space right in every pipeline.
 */
export function createCompositeMaterial(scene: Scene, bind: BindProxy): StandardMaterial {
  const material = new StandardMaterial('mesoscape composite', scene)
  material.disableLighting = true
  material.fogEnabled = false
  material.backFaceCulling = false
  material.transparencyMode = Material.MATERIAL_ALPHABLEND
  material.doNotSerialize = true
  new CompositePlugin(material, bind)
  return material
}

class CompositePlugin extends MaterialPluginBase {
  private readonly bind: BindProxy

  constructor(material: Material, bind: BindProxy) {
    super(material, CLASS_NAME, 200, { MESOSCAPE_COMPOSITE: true })
    this.bind = bind
    this.registerForExtraEvents = true
    this._enable(true)
  }

  override prepareDefinesBeforeAttributes(defines: { _needNormals: boolean }): void {
    defines._needNormals = true
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    this.bind(buffer, subMesh.getMesh())
  }

  override getUniforms(): ReturnType<MaterialPluginBase['getUniforms']> {
    const declarations = UNIFORMS.map((name) => `uniform vec4 ${name};`).join('\n')
    return {
      ubo: UNIFORMS.map((name) => ({ name, size: 4, type: 'vec4' })),
      vertex: declarations,
      fragment: declarations,
    }
  }

  override getCustomCode(stage: string, language?: ShaderLanguage): Record<string, string> {
    if (stage === 'vertex') return inLanguage(language, VERTEX)
    return {
      CUSTOM_FRAGMENT_DEFINITIONS: inLanguage(language, SOURCE),
      CUSTOM_FRAGMENT_BEFORE_FOG: 'color = composite();',
      // The march has already clipped the rays, and the proxy's own position means nothing.
      '!if *\\((fragmentInputs\\.)?fClipDistance\\d*> *0\\.0\\)': 'if (false)',
    }
  }

  override getSamplers(samplers: string[]): void {
    samplers.push('marchedColors', 'marchedDepths', 'sceneDepth')
  }

  override isCompatible(): boolean {
    return true
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
