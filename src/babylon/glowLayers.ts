import type { GlowLayer } from '@babylonjs/core/Layers/glowLayer.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { Scene } from '@babylonjs/core/scene.js'

/** By name, since importing the class would add it to every game. */
export function glowLayersOf(scene: Scene): GlowLayer[] {
  return (scene.effectLayers ?? []).filter((layer) => layer.getEffectName() === 'GlowLayer') as GlowLayer[]
}

/** The layer whose texture is being drawn, or whose shaders are being asked for. */
export function drawingGlowLayerOf(scene: Scene): GlowLayer | undefined {
  return glowLayersOf(scene).find(
    ({ mainTexture }) => mainTexture.renderPassId === scene.getEngine().currentRenderPassId,
  )
}

/** Has every GlowLayer draw a material's meshes with that material, in place of its one emissive colour. */
export function drawGlowWith(material: Material): void {
  const get = (): boolean => drawingGlowLayerOf(material.getScene()) !== undefined
  Object.defineProperty(material, '_supportGlowLayer', { configurable: true, get })
}
