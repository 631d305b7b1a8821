import type { Material } from '@babylonjs/core/Materials/material.js'
import type { OpenPBRMaterial } from '@babylonjs/core/Materials/PBR/openpbrMaterial.js'
import { PBRBaseMaterial } from '@babylonjs/core/Materials/PBR/pbrBaseMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'

/** By name, since importing the class would add it to every game. */
export function isOpenPbr(material: Material | null): material is OpenPBRMaterial {
  return material?.getClassName() === 'OpenPBRMaterial'
}

/** Whether it has one of the three shaders of Babylon's that Mesoscape's plugins can patch. */
export function isStock(material: Material): boolean {
  return material instanceof StandardMaterial || material instanceof PBRBaseMaterial || isOpenPbr(material)
}

/** The one of a plugin's files that fits a material's shader. */
export function shaderFor<T>(material: Material, standard: T, pbr: T, openPbr: T): T {
  return material instanceof StandardMaterial ? standard : isOpenPbr(material) ? openPbr : pbr
}
