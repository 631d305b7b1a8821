import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { horizonUniforms } from '../horizon/uniforms.js'
import { createStoneMaterial } from '../stoneMaterial.js'
import lavaShader from './lava.glsl'
import { waterUniforms } from './uniforms.js'
import waterShader from './water.glsl'
import vertexShader from './water.vertex.glsl'

/** What each vertex holds, and in how many floats. varyings.glsl has their meaning. */
export const WATER_ATTRIBUTES = { waterTint: 4, waterState: 2 }

/** Sets `waterUniforms`, `horizonUniforms` and the textures for a mesh's draw. */
export type WaterBinder = (buffer: UniformBuffer, mesh: AbstractMesh) => void

export function createWaterMaterial(scene: Scene, kind: 'water' | 'lava', bind: WaterBinder): PBRMaterial {
  const material = Object.assign(createStoneMaterial(scene), { name: `mesoscape ${kind}`, doNotSerialize: true })
  if (kind === 'water') {
    material.roughness = 0.09
    material.indexOfRefraction = 1.333
    material.transparencyMode = Material.MATERIAL_ALPHABLEND
    material.alphaMode = Constants.ALPHA_PREMULTIPLIED_PORTERDUFF
  } else material.roughness = 0.65
  const plugin = new (kind === 'water' ? WaterPlugin : LavaPlugin)(material)
  plugin.binder = bind
  return material
}

abstract class LiquidPlugin extends ShaderPlugin {
  binder?: WaterBinder

  override getAttributes(attributes: string[]): void {
    attributes.push(...Object.keys(WATER_ATTRIBUTES))
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines): void {
    this.requireAttributes(defines, { normals: true })
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    this.binder?.(buffer, subMesh.getMesh())
  }

  override dispose(): void {
    this.binder = undefined
  }
}

const SHARED = { vertex: vertexShader, blocks: [waterUniforms, horizonUniforms] }

class WaterPlugin extends LiquidPlugin {
  constructor(material: Material) {
    const textures = ['waterColors', 'waterDepths']
    super(material, { ...SHARED, defines: { MESOSCAPE_WATER: true }, fragment: waterShader, textures })
  }

  override getClassName(): string {
    return 'MesoscapeWaterPlugin'
  }
}

class LavaPlugin extends LiquidPlugin {
  constructor(material: Material) {
    super(material, { ...SHARED, defines: { MESOSCAPE_LAVA: true }, fragment: lavaShader })
  }

  override isEmissive(): boolean {
    return true
  }

  override getClassName(): string {
    return 'MesoscapeLavaPlugin'
  }
}
