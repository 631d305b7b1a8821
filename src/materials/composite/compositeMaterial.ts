import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { gridUniforms } from '../froxel/uniforms.js'
import fragmentShader from './composite.glsl'
import vertexShader from './composite.vertex.glsl'
import { compositeUniforms, sliceTable } from './uniforms.js'

/**
 * The shaders for media that write depth, and for those that are blended. The first of each reads one target, a
 * texel for each pixel. The second reads any source; and if blended, it interleaves slices that overlap, and
 * reads the froxel fog. `fringe` blends the pixels that an opaque medium covers only in part, with the program of `opaque`.
 */
export const COMPOSITE_KINDS = {
  solid: ['opaque', 'mixed', 'fringe'],
  translucent: ['blended', 'interleaved'],
  fog: ['fog'],
} as const
export type CompositeKind = (typeof COMPOSITE_KINDS)[keyof typeof COMPOSITE_KINDS][number]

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
    this.transparencyMode =
      kind === 'opaque' || kind === 'mixed' ? Material.MATERIAL_OPAQUE : Material.MATERIAL_ALPHABLEND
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
  private bind?: BindQuad

  constructor(material: Material, kind: CompositeKind, bind: BindQuad) {
    super(material, {
      defines: { [`COMPOSITE_${kind === 'fringe' ? 'OPAQUE' : kind.toUpperCase()}`]: true },
      vertex: vertexShader,
      fragment: fragmentShader,
      blocks: [compositeUniforms, gridUniforms],
      textures: [
        sliceTable.name,
        'sceneDepth',
        'resultColors',
        'resultDepths',
        'marchedColors',
        'marchedDepths',
        'fogGrid',
      ],
    })
    this.bind = bind
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines): void {
    this.requireAttributes(defines, { normals: true })
  }

  override prepareDefines(defines: MaterialDefines): void {
    // It writes its own depth, logarithmic or not, as the meshes round it do.
    defines.LOGARITHMICDEPTH = false
    // The shader never reads this, but it would tell the programs of `opaque` and `fringe` apart.
    defines.ALPHABLEND = true
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    this.bind?.(buffer, subMesh.getMesh())
  }

  override getClassName(): string {
    return 'MesoscapeCompositePlugin'
  }

  override dispose(): void {
    this.bind = undefined
  }
}
