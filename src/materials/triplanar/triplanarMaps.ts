import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { RawTexture2DArray } from '@babylonjs/core/Materials/Textures/rawTexture2DArray.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { MapLayer } from '../../core/material/mapLayer.js'
import type { PackedMaps } from '../../core/material/maps.js'
import type { MaterialLayer } from '../materialLayer.js'
import { TriplanarPlugin } from './triplanarPlugin.js'

/** Triplanar maps on the GPU, which any number of Babylon materials can show. */
export class TriplanarMaps implements MaterialLayer {
  /** The `mapLayers` uniform. */
  readonly vectors = new Float32Array(36)
  readonly packed: PackedMaps
  readonly textures: { readonly mapColors: Texture; readonly mapReliefs: Texture }

  constructor(scene: Scene, packed: PackedMaps) {
    const { side, colors, reliefs, layers } = packed
    const [mapColors, mapReliefs] = [colors, reliefs].map((texels) => {
      const texture = new RawTexture2DArray(texels, side, side, layers.length, Constants.TEXTUREFORMAT_RGBA, scene)
      return Object.assign(texture, {
        name: 'mesoscape table',
        wrapU: Constants.TEXTURE_WRAP_ADDRESSMODE,
        wrapV: Constants.TEXTURE_WRAP_ADDRESSMODE,
      })
    })
    mapReliefs.anisotropicFilteringLevel = 1
    this.packed = packed
    this.textures = { mapColors, mapReliefs }
  }

  get bytes(): number {
    return Math.round((8 * this.packed.colors.length) / 3)
  }

  /** `layers` are the wall's, the floor's and the ceiling's, each with its place among the packed ones. */
  set(layers: readonly [MapLayer, number][], steps: number): void {
    layers.forEach(([{ color, size, depth, roughness }, place], i) => {
      const { hasAlbedo, hasNormal, hasHeight, aspect } = this.packed.layers[place]
      this.vectors.set(
        [
          ...color,
          Number(hasAlbedo),
          1 / size,
          aspect / size,
          hasHeight ? depth : 0,
          roughness ?? -1,
          place,
          Number(hasNormal),
          steps,
          1 / this.packed.side,
        ],
        12 * i,
      )
    })
  }

  applyTo(material: PBRMaterial | StandardMaterial): void {
    TriplanarPlugin.on(material).maps = this
  }

  dispose(): void {
    for (const texture of Object.values(this.textures)) texture.dispose()
  }
}
