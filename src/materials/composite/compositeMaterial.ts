import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import type { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { inLanguage, shaderSource } from '../../gpu/shaderSource.js'

/** For a medium that writes depth, one that is blended, and one that is blended where others share its depths. */
export const COMPOSITE_KINDS = ['opaque', 'plain', 'layered'] as const
export type CompositeKind = (typeof COMPOSITE_KINDS)[number]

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
const COLORS = {
  opaque: 'opaqueColor(ownColor())',
  plain: 'straightColor(ownColor())',
  layered: 'straightColor(layeredColor())',
}

/** Where Babylon's shader would take the quad's own place, which means nothing, for the pixel's. */
const PLACE_PATTERNS = {
  // The march has already clipped the rays.
  '!if *\\((fragmentInputs\\.)?fClipDistance\\d*> *0\\.0\\)': 'if (false)',
  // The depths of the prepass and of order-independent transparency. Babylon ends each replacement with a new line.
  '!\\((?:fragmentInputs\\.)?vViewPos\\.z(,0[^;]*;)': '(compositeViewZ$1',
  '!(fragDepth=|fragDepth: f32=|vec4f?\\()(?:gl_FragCoord|fragmentInputs\\.position)\\.z([^;]*;)':
    '$1compositeFragDepth$2',
}

/** Sets the uniforms and textures of composite.glsl for the quad that is about to be drawn. */
export type BindQuad = (buffer: UniformBuffer, quad: AbstractMesh) => void

/**
 * Draws marched media into the scene. Being a `StandardMaterial`, it gets Babylon's tone mapping and colour space right
 * in every pipeline.
 */
export class CompositeMaterial extends StandardMaterial {
  constructor(scene: Scene, kind: CompositeKind, bind: BindQuad) {
    super(`mesoscape ${kind} composite`, scene)
    this.disableLighting = true
    this.specularColor.set(0, 0, 0)
    this.fogEnabled = false
    this.backFaceCulling = false
    this.transparencyMode = kind === 'opaque' ? Material.MATERIAL_OPAQUE : Material.MATERIAL_ALPHABLEND
    this.alphaMode = Constants.ALPHA_PREMULTIPLIED_PORTERDUFF
    this.doNotSerialize = true
    new CompositePlugin(this, kind, bind)
  }

  /** Translucent matter has no surface for the prepass to record. */
  override get canRenderToMRT(): boolean {
    return this.transparencyMode === Material.MATERIAL_OPAQUE
  }
}

class CompositePlugin extends ShaderPlugin {
  private readonly kind: CompositeKind
  private bind?: BindQuad

  constructor(material: Material, kind: CompositeKind, bind: BindQuad) {
    super(material, { [`MESOSCAPE_${kind.toUpperCase()}`]: true })
    this.kind = kind
    this.bind = bind
    this.attach(
      {
        compositeRect: 'vec4',
        compositeClip: 'vec4',
        compositeDepth: 'vec4',
        compositeFade: 'vec4',
        compositeLayers: 20,
      },
      ['resultColors', 'resultDepths', 'marchedColors', 'marchedDepths'],
    )
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines): void {
    defines._needNormals = true
  }

  override prepareDefines(defines: MaterialDefines): void {
    // It writes its own depth, in the way of the meshes round it.
    defines.LOGARITHMICDEPTH = false
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    this.bind?.(buffer, subMesh.getMesh())
  }

  override getCustomCode(stage: string, language?: ShaderLanguage): Record<string, string> {
    if (stage === 'vertex') return inLanguage(language, VERTEX)
    const files = this.kind === 'layered' ? ['profile', 'composite', 'layered'] : ['composite']
    return {
      CUSTOM_FRAGMENT_DEFINITIONS: inLanguage(language, shaderSource(...files)),
      CUSTOM_FRAGMENT_BEFORE_FOG: `color = ${COLORS[this.kind]};`,
      // The quad's normals only name its corners, so the prepass gets one that faces the camera.
      CUSTOM_FRAGMENT_BEFORE_FRAGCOLOR: 'color = blendable(color); normalW = viewDirectionW;',
      ...PLACE_PATTERNS,
    }
  }

  override getClassName(): string {
    return 'MesoscapeCompositePlugin'
  }

  override dispose(): void {
    this.bind = undefined
  }
}
