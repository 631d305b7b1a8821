import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { lightLoop, openPbrLightLoop } from '../../babylon/lightLoop.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import { isOpenPbr, isStock, shaderFor } from '../stockMaterials.js'
import standardShader from './beforeLights.glsl'
import openPbrShader from './openPbr.glsl'
import pbrShader from './pbr.glsl'
import { sceneLampsOf } from './sceneLamps.js'
import { caveUniforms, lampUniforms } from './uniforms.js'

/** Babylon's serialised materials name their plugins, so this name is a stored format. */
const CLASS_NAME = 'MesoscapeLampPlugin'
/** Of 16 texture units, the lamps and CaveLight take three, and shadow maps and the environment some more. */
const MOST_OWN_TEXTURES = 9
/** A material gets room for this many more lights, which carry the shared shadow maps. */
const STAND_INS = 4
/** WebGPU gives each light a uniform buffer, and guarantees only twelve in all. */
const MOST_LIGHTS = 7

type LitMaterial = Material & Pick<StandardMaterial, 'maxSimultaneousLights' | 'disableLighting'> & { unlit?: boolean }

export function areLampShadersReady(language: Material['shaderLanguage']): boolean {
  return shaderLibraryOf(language).modulesFor([standardShader, pbrShader]) !== undefined
}

export function lampPluginOf(material: Material): LampPlugin | undefined {
  return material.pluginManager?.getPlugin<LampPlugin>(CLASS_NAME) ?? undefined
}

export function canTakeLamps(material: Material): boolean {
  return (
    isStock(material) &&
    (lampPluginOf(material) !== undefined || material.getActiveTextures().length <= MOST_OWN_TEXTURES)
  )
}

/** Lights a Standard, PBR or OpenPBR material with the scene's lamps and its CaveLight. */
export class LampPlugin extends ShaderPlugin {
  /** Its material's limit of lights, as the game had it and as it has been raised. */
  private limits?: { readonly own: number; readonly raised: number }

  constructor(material: Material) {
    super(material, {
      defines: { LAMPS: false, CAVE_LIGHT: false, LINEAR_LAMPS: !(material instanceof StandardMaterial) },
      priority: 320,
      fragment: shaderFor(material, standardShader, pbrShader, openPbrShader),
      blocks: [lampUniforms, caveUniforms],
      textures: ['lampTable', 'caveProbes', 'rockMaps'],
      rewrite: (isOpenPbr(material) ? openPbrLightLoop : lightLoop)(material.shaderLanguage),
    })
    RegisterClass(`BABYLON.${CLASS_NAME}`, LampPlugin)
  }

  /** How many lights the game has let its material take. */
  get ownLimit(): number {
    const { maxSimultaneousLights: limit } = this.material as LitMaterial
    return limit === this.limits?.raised ? this.limits.own : limit
  }

  /** Call it when the scene's lamps or its CaveLight come or go. */
  refresh(): void {
    const material = this.material as LitMaterial
    const isOn = sceneLampsOf(material.getScene()).current !== undefined
    const own = this.ownLimit
    this.limits = { own, raised: isOn ? Math.max(own, Math.min(own + STAND_INS, MOST_LIGHTS)) : own }
    material.maxSimultaneousLights = this.limits.raised
    // The shader that it has would otherwise be drawn with until the new one is ready, without its textures.
    material.resetDrawCache()
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines, scene: Scene, mesh: AbstractMesh): void {
    const { current } = sceneLampsOf(scene)
    const { disableLighting, unlit } = this.material as LitMaterial
    const isOn = Boolean(current?.isReadBy(mesh) && scene.lightsEnabled && !disableLighting && !unlit)
    defines.LAMPS = isOn
    defines.CAVE_LIGHT = isOn && Boolean(current?.hasCaveLight)
    defines.SPECULARTERM ||= isOn
    this.requireAttributes(defines, { normals: isOn })
  }

  /** A chunk's vertex colours are its ambient occlusion, which the probes would count a second time. */
  override prepareDefines(defines: MaterialDefines, scene: Scene, mesh: AbstractMesh): void {
    if (defines.CAVE_LIGHT && sceneLampsOf(scene).current?.isRock(mesh)) defines.VERTEXCOLOR = false
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene, _: unknown, subMesh: SubMesh): void {
    sceneLampsOf(scene).current?.bind(buffer, subMesh.getMesh().lightSources)
  }

  override getClassName(): string {
    return CLASS_NAME
  }
}
