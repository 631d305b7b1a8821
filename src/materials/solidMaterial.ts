import type { Material } from '@babylonjs/core/Materials/material.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { ProceduralMaterialValues } from '../core/solidTexture.js'
import { SolidTexturePlugin } from './solidTexturePlugin.js'
import { createStoneMaterial } from './stoneMaterial.js'

/** A copy of a material with a solid texture on it. The original, which other meshes may share, is not touched. */
export class SolidMaterial {
  readonly material: Material
  private readonly parts: (PBRMaterial | StandardMaterial)[]
  /** Textures that cloning made and that could not be traded for the original's. */
  private readonly ownTextures: BaseTexture[]

  constructor(original: Material | null, scene: Scene) {
    if (original instanceof MultiMaterial) {
      this.parts = original.subMaterials.map((part) => copyOf(part, scene))
      const whole = new MultiMaterial(original.name, scene)
      whole.subMaterials = [...this.parts]
      this.material = whole
    } else {
      this.parts = [copyOf(original, scene)]
      this.material = this.parts[0]
    }
    const shared = new Set(original?.getActiveTextures())
    this.ownTextures = this.material.getActiveTextures().filter((texture) => texture && !shared.has(texture))
  }

  setValues(values: Readonly<ProceduralMaterialValues>): void {
    for (const part of this.parts) {
      SolidTexturePlugin.on(part).setValues(values)
      if (part instanceof PBRMaterial) part.roughness = values.roughness
      else {
        // The Blinn-Phong exponent whose highlight is as wide as a microfacet surface's (Walter and others, 2007).
        part.specularPower = Math.min(Math.max(2 / values.roughness ** 4 - 2, 1), 2048)
        part.specularColor.setAll(0.5 * (1 - values.roughness) ** 2)
      }
    }
  }

  dispose(): void {
    for (const owned of new Set([this.material, ...this.parts, ...this.ownTextures])) owned.dispose()
  }
}

/** A material of a kind that takes no plugin gives way to stone. */
function copyOf(original: Material | null, scene: Scene): PBRMaterial | StandardMaterial {
  if (!(original instanceof PBRMaterial || original instanceof StandardMaterial)) return createStoneMaterial(scene)
  const copy = original.clone(`${original.name} (procedural)`)
  copy.unfreeze()
  copy.sideOrientation = original.sideOrientation
  shareTextures(original, copy)
  if (copy instanceof PBRMaterial) {
    copy.metallic = 0
    copy.metallicTexture = null
  }
  return copy
}

/** Cloning a material clones its textures, and the clone of a mirror or a canvas is blank. */
function shareTextures(original: Material, copy: Material): void {
  for (const key in copy) {
    if (!/^[a-z]\w*Texture$/.test(key)) continue
    const [own, shared] = [Reflect.get(copy, key), Reflect.get(original, key)]
    if (own === shared || !(shared instanceof BaseTexture)) continue
    Reflect.set(copy, key, shared)
    own?.dispose()
  }
}
