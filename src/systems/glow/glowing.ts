import type { GlowLayer } from '@babylonjs/core/Layers/glowLayer.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { drawGlowWith, glowLayersOf } from '../../babylon/glowLayers.js'
import { objectRendererOf } from '../../babylon/internals.js'
import { shaderPluginsOf } from '../../babylon/shaderPlugin.js'
import { addGlowPlugin, hasGlowPlugin } from '../../materials/glow/glowPlugin.js'
import { drawGlow, isGlowReady } from '../../render/passes/glow/glowPass.js'
import type { Media } from '../media.js'

/** Keeps a world's media, and the materials whose light comes from Mesoscape's plugins, drawn into the scene's GlowLayers. */
export class Glowing {
  private readonly scene: Scene
  private readonly media: Media
  private readonly observers = new Map<GlowLayer, IObserver>()

  constructor(scene: Scene, media: Media) {
    this.scene = scene
    this.media = media
  }

  update(): void {
    const { scene, media, observers } = this
    const layers = glowLayersOf(scene)
    for (const layer of observers.keys()) if (!layers.includes(layer)) observers.delete(layer)
    if (layers.length === 0) return
    for (const layer of layers.filter((each) => !observers.has(each))) {
      // A layer makes a new texture when the canvas is resized, but keeps its renderer.
      const { onAfterRenderingManagerRenderObservable: afterMeshes } = objectRendererOf(layer.mainTexture)
      observers.set(
        layer,
        afterMeshes.add(() => media.built && drawGlow(scene, media.built, layer)),
      )
    }
    for (const material of scene.materials) if (isEmissive(material)) addGlowPlugin(material)
    // A layer draws all the parts of a mesh with their own materials, or none.
    for (const whole of scene.multiMaterials) {
      const parts = whole.subMaterials.filter((part) => part !== null)
      if (parts.some(hasGlowPlugin) && parts.map(addGlowPlugin).every(Boolean)) drawGlowWith(whole)
    }
  }

  isReady(): boolean {
    return this.observers.size === 0 || !this.media.built || isGlowReady(this.media.built)
  }

  dispose(): void {
    for (const observer of this.observers.values()) observer.remove()
  }
}

function isEmissive(material: Material): boolean {
  const { emissiveColor: color } = material as PBRMaterial
  return shaderPluginsOf(material).some(
    // Props vary their material's own emission, and grow in.
    (plugin) => plugin.isEmissive?.() ?? (plugin.name === 'MesoscapePropPlugin' && color.r + color.g + color.b > 0),
  )
}
