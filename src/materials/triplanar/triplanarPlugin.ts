import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { termsWithin } from '../../gpu/detailBudget.js'
import { bindingOf } from '../materialLayer.js'
import openPbrShader from '../openPbr/triplanar.glsl'
import { shaderFor } from '../stockMaterials.js'
import pbrShader from './pbr.glsl'
import standardShader from './standard.glsl'
import vertexShader from './triplanar.vertex.glsl'
import { TriplanarMaps } from './triplanarMaps.js'
import { triplanarUniforms } from './uniforms.js'

/** Babylon's serialised materials name their plugins, so this name is a stored format. */
const CLASS_NAME = 'MesoscapeMapsPlugin'

/** A step of parallax is one texture read, which the budget counts as this share of an evaluation of noise. */
const SAMPLES_PER_STEP = 0.25

/** Lays `TriplanarMaps` on a Standard, PBR or OpenPBR material, over any procedural material. */
export class TriplanarPlugin extends ShaderPlugin {
  private maps?: TriplanarMaps
  /** A clone of the material has maps of its own. */
  private ownMaps?: TriplanarMaps

  constructor(material: Material) {
    super(material, {
      defines: { MESOSCAPE_MAPS: true, MAPS_OCCLUDED: false, MAPS_TILED: false },
      priority: 210,
      vertex: vertexShader,
      fragment: shaderFor(material, standardShader, pbrShader, openPbrShader),
      blocks: [triplanarUniforms],
      textures: ['mapColors', 'mapReliefs'],
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, TriplanarPlugin)
  }

  static on(material: Material): TriplanarPlugin {
    return material.pluginManager?.getPlugin<TriplanarPlugin>(CLASS_NAME) ?? new TriplanarPlugin(material)
  }

  show(maps: TriplanarMaps): void {
    this.maps = maps
    this.markAllDefinesAsDirty()
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines, _scene: Scene, mesh: AbstractMesh): void {
    defines.MAPS_OCCLUDED = bindingOf(mesh)?.isTerrain ?? false
    defines.MAPS_TILED = this.maps?.isTiled ?? false
    this.requireAttributes(defines, { normals: true })
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    if (!this.maps) return
    const modelFromMesh = bindingOf(subMesh.getMesh())?.modelFromMesh ?? Matrix.IdentityReadOnly
    const { uniforms, budget } = this.maps
    const parallaxSteps = termsWithin(uniforms.parallaxSteps, budget?.share ?? 1)
    triplanarUniforms.bind(buffer, { ...uniforms, parallaxSteps, modelFromMesh })
    if (uniforms.sides.some(({ depth }) => depth > 0))
      budget?.charge(subMesh.getRenderingMesh(), SAMPLES_PER_STEP * uniforms.parallaxSteps)
    for (const [name, texture] of Object.entries(this.maps.textures)) buffer.setTexture(name, texture)
  }

  override getClassName(): string {
    return CLASS_NAME
  }

  override serialize(): object {
    return Object.defineProperty(super.serialize(), 'maps', { value: this.maps })
  }

  override parse(source: { maps?: TriplanarMaps }, scene: Scene, rootUrl: string): void {
    super.parse(source, scene, rootUrl)
    const { maps } = source
    this.maps = this.ownMaps =
      maps && Object.assign(new TriplanarMaps(scene, maps.packed, maps.budget), { uniforms: maps.uniforms })
  }

  override dispose(): void {
    this.ownMaps?.dispose()
    this.maps = this.ownMaps = undefined
  }
}
