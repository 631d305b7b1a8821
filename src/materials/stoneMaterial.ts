import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { STONE_ALBEDO } from '../core/terrain/stone.js'

/** WebGPU gives each light a uniform buffer, and guarantees only twelve in all. */
export const MAX_LIGHTS = 6

/** Plain grey stone: the surface of terrain, and of a mesh that has no material of its own. */
export function createStoneMaterial(scene: Scene): PBRMaterial {
  const material = new PBRMaterial('mesoscape stone', scene)
  material.albedoColor.set(...STONE_ALBEDO)
  material.metallic = 0
  material.roughness = 0.9
  material.maxSimultaneousLights = MAX_LIGHTS
  return material
}
