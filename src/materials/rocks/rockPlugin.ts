import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { noiseCacheUniforms } from '../procedural/uniforms.js'
import pbrShader from './pbr.glsl'
import { FEATURES, type RockLooks } from './rockLooks.js'
import vertexShader from './rocks.vertex.glsl'
import { rockTable, rockUniforms } from './uniforms.js'

const CLASS_NAME = 'MesoscapeRockPlugin'
const ATTRIBUTES = ['rockPalette', 'rockDepths']

/** Gives the `PBRMaterial` of a terrain's chunks the looks of its rocks. */
export class RockPlugin extends ShaderPlugin {
  private looks?: RockLooks

  constructor(material: Material) {
    const names = [...FEATURES, 'ROCKS_MAPPED', 'ROCKS_MIXED', 'MAPS_TILED']
    super(material, {
      defines: {
        ...Object.fromEntries(names.map((name) => [name, false])),
        MESOSCAPE_ROCKS: true,
        PROCEDURAL_CACHED: true,
      },
      vertex: vertexShader,
      fragment: pbrShader,
      blocks: [rockUniforms, noiseCacheUniforms],
      textures: [rockTable.name, 'rockColors', 'noiseAtlas', 'mapColors', 'mapReliefs'],
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, RockPlugin)
  }

  static on(material: Material): RockPlugin {
    return material.pluginManager?.getPlugin<RockPlugin>(CLASS_NAME) ?? new RockPlugin(material)
  }

  show(looks?: RockLooks): void {
    this.dispose()
    this.looks = looks
    looks?.listeners.add(this.refresh)
    this.refresh()
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines, _scene: Scene, mesh: AbstractMesh): void {
    Object.assign(defines, this.looks?.defines)
    defines.ROCKS_MIXED = mesh.isVerticesDataPresent(ATTRIBUTES[0])
    this.requireAttributes(defines, { normals: true })
  }

  override getAttributes(attributes: string[], _scene: Scene, mesh: AbstractMesh): void {
    attributes.push(...ATTRIBUTES.filter((name) => mesh.isVerticesDataPresent(name)))
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    const mesh = subMesh.getRenderingMesh()
    this.looks?.bind(buffer, mesh.position.asArray(), mesh.getWorldMatrix())
    this.looks?.budget.charge(mesh, this.looks.cached.samplesPerPixel)
  }

  override isEmissive(): boolean {
    return this.looks?.isEmissive ?? false
  }

  override getClassName(): string {
    return CLASS_NAME
  }

  /** A clone of the material is made from this same object, and follows the same terrain. */
  override serialize(): object {
    return Object.defineProperty(super.serialize(), 'looks', { value: this.looks })
  }

  override parse(source: { looks?: RockLooks }, scene: Scene, rootUrl: string): void {
    super.parse(source, scene, rootUrl)
    this.show(source.looks)
  }

  override dispose(): void {
    this.looks?.listeners.delete(this.refresh)
    this.looks = undefined
  }

  private readonly refresh = (): void => this.markAllDefinesAsDirty()
}
