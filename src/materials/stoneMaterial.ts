import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../core/schema.js'

/** WebGPU gives each light a uniform buffer, and guarantees only twelve in all. */
export const MAX_LIGHTS = 6

/** In linear light. */
export const STONE_ALBEDO: Vec3 = [0.4, 0.38, 0.35]

/** Plain grey stone: the surface of terrain, and of a mesh that has no material of its own. */
export function createStoneMaterial(scene: Scene): PBRMaterial {
  const material = new PBRMaterial('mesoscape stone', scene)
  material.albedoColor.set(...STONE_ALBEDO)
  material.metallic = 0
  material.roughness = 0.9
  material.maxSimultaneousLights = MAX_LIGHTS
  return material
}
