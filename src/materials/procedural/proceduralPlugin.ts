import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { mayGlow } from '../../core/material/colormap.js'
import { materialField } from '../../core/material/fields.js'
import { SEED_MASK } from '../../core/noise.js'
import { bindingOf } from '../materialLayer.js'
import openPbrShader from '../openPbr/procedural.glsl'
import { shaderFor } from '../stockMaterials.js'
import pbrShader from './pbr.glsl'
import vertexShader from './procedural.vertex.glsl'
import { ProceduralMaterial } from './proceduralMaterial.js'
import { definesOf } from './shaderInputs.js'
import standardShader from './standard.glsl'
import {
  noiseCacheUniforms,
  particleUniforms,
  placementUniforms,
  proceduralUniforms,
  spectrumUniforms,
} from './uniforms.js'

/** Babylon's serialised materials name their plugins, so this name is a stored format. */
const CLASS_NAME = 'MesoscapeCoatPlugin'

/** The attribute that gives an instance or a thin instance a seed of its own, which is added to the material's. */
export const SEED_ATTRIBUTE = 'proceduralSeed'

const defaultDefines = (): Record<string, boolean> => definesOf(materialField.parse({}, ''), false)

/** Gives a Standard, PBR or OpenPBR material the colour and finish of a `ProceduralMaterial`. */
export class ProceduralPlugin extends ShaderPlugin {
  private procedural?: ProceduralMaterial
  /** A clone of the Babylon material has a procedural material of its own. */
  private ownProcedural?: ProceduralMaterial
  /** The defines and the transparency that the Babylon material was last told of. */
  private applied = ''
  private readonly ownTransparency: number | null
  private readonly textureFromLocal = new Matrix()
  private readonly origin = new Vector3()

  constructor(material: Material) {
    const names = [...Object.keys(defaultDefines()), 'PROCEDURAL_SEEDED', 'PROCEDURAL_OCCLUDED', 'PROCEDURAL_CACHED']
    super(material, {
      defines: Object.fromEntries(names.map((name) => [name, false])),
      vertex: vertexShader,
      fragment: shaderFor(material, standardShader, pbrShader, openPbrShader),
      blocks: [placementUniforms, proceduralUniforms, particleUniforms, spectrumUniforms, noiseCacheUniforms],
      textures: ['proceduralTable', 'fittedTerms', 'spriteSheet', 'noiseAtlas'],
    })
    // Babylon looks a plugin's class up by name when it clones the material.
    RegisterClass(`BABYLON.${CLASS_NAME}`, ProceduralPlugin)
    this.ownTransparency = material.transparencyMode
  }

  static on(material: Material): ProceduralPlugin {
    return material.pluginManager?.getPlugin<ProceduralPlugin>(CLASS_NAME) ?? new ProceduralPlugin(material)
  }

  show(procedural: ProceduralMaterial): void {
    this.dispose()
    this.procedural = procedural
    procedural.listeners.add(this.refresh)
    this.refresh()
    if (this.material instanceof PBRMaterial)
      Object.assign(this.material, { metallic: 0, roughness: 1, metallicTexture: null })
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines, _scene: Scene, mesh: AbstractMesh): void {
    // With nothing to show, the shader must still have a pattern in order to compile.
    Object.assign(defines, this.procedural?.defines ?? defaultDefines())
    defines.PROCEDURAL_SEEDED = mesh.isVerticesDataPresent(SEED_ATTRIBUTE)
    defines.PROCEDURAL_OCCLUDED = bindingOf(mesh)?.isTerrain ?? false
    // A cache holds one seed's noise.
    defines.PROCEDURAL_CACHED = Boolean(bindingOf(mesh) && !defines.PROCEDURAL_SEEDED && this.procedural?.isCacheable)
    this.requireAttributes(defines, { uvs: defines.PROCEDURAL_UV, normals: defines.PROCEDURAL_TRIPLANAR })
  }

  override getAttributes(attributes: string[], _scene: Scene, mesh: AbstractMesh): void {
    if (mesh.isVerticesDataPresent(SEED_ATTRIBUTE)) attributes.push(SEED_ATTRIBUTE)
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    const { procedural, textureFromLocal, origin } = this
    if (!procedural) return
    const binding = bindingOf(subMesh.getMesh())
    const seed = (binding?.owner.seed ?? procedural.values.seed) & SEED_MASK
    const { PROCEDURAL_WORLD: isWorld, PROCEDURAL_UV: isUv } = procedural.defines
    const modelFromLocal = (!isWorld && !isUv && binding?.modelFromMesh) || Matrix.IdentityReadOnly
    modelFromLocal.multiplyToRef(procedural.textureFromModel, textureFromLocal)
    Vector3.TransformCoordinatesToRef(
      isWorld ? scene.floatingOriginOffset : Vector3.ZeroReadOnly,
      textureFromLocal,
      origin,
    )
    placementUniforms.bind(buffer, {
      textureFromLocal,
      origin: origin.asArray(),
      seed,
    })
    procedural.bind(buffer, procedural.budget?.share)
    // Even if it is no longer cacheable, since Babylon draws with the old shader while the new one compiles.
    procedural.bindCache(buffer, seed)
    procedural.budget?.charge(subMesh.getRenderingMesh(), procedural.samplesPerPixel)
  }

  override isEmissive(): boolean {
    return this.procedural !== undefined && mayGlow(this.procedural.values)
  }

  override getClassName(): string {
    return CLASS_NAME
  }

  override serialize(): object {
    const { procedural } = this
    // A clone is made from this same object, so it can find what JSON would not carry.
    return Object.defineProperty({ ...super.serialize(), values: procedural?.values }, 'procedural', {
      value: procedural,
    })
  }

  override parse(source: { values: unknown; procedural?: ProceduralMaterial }, scene: Scene, rootUrl: string): void {
    super.parse(source, scene, rootUrl)
    const procedural = new ProceduralMaterial(
      scene,
      source.procedural?.clock ?? { seconds: 0 },
      source.procedural?.budget,
    )
    procedural.set(materialField.parse(source.values, 'values'), source.procedural?.image)
    this.show(procedural)
    this.ownProcedural = procedural
  }

  override dispose(): void {
    this.procedural?.listeners.delete(this.refresh)
    this.ownProcedural?.dispose()
    this.procedural = this.ownProcedural = undefined
  }

  private readonly refresh = (): void => {
    const { defines, isTranslucent } = this.procedural as ProceduralMaterial
    const applied = JSON.stringify([defines, isTranslucent])
    if (applied === this.applied) return
    this.applied = applied
    this.material.transparencyMode = isTranslucent ? Material.MATERIAL_ALPHABLEND : this.ownTransparency
    this.markAllDefinesAsDirty()
  }
}
