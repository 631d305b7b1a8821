import { Constants } from '@babylonjs/core/Engines/constants.js'
import { RawTexture2DArray } from '@babylonjs/core/Materials/Textures/rawTexture2DArray.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { completeArrayMipmaps } from '../../babylon/internals.js'
import type { MapLayer } from '../../core/material/mapLayer.js'
import type { PackedMaps } from '../../core/material/maps.js'
import { tilingOf } from '../../core/material/tiling.js'
import type { DetailBudget } from '../../gpu/detailBudget.js'
import { requireTextureSize } from '../../gpu/limits.js'
import { TABLE_NAME } from '../../gpu/textures.js'
import type { UniformValues } from '../../gpu/uniformBlock.js'
import type { SideMaps, triplanarUniforms } from './uniforms.js'

/** Triplanar maps on the GPU, which any number of Babylon materials can show. */
export class TriplanarMaps {
  uniforms: Omit<UniformValues<typeof triplanarUniforms>, 'modelFromMesh'>
  readonly packed: PackedMaps
  readonly budget?: DetailBudget
  readonly textures: { readonly mapColors: Texture; readonly mapReliefs: Texture }

  constructor(scene: Scene, packed: PackedMaps, budget?: DetailBudget) {
    const { side, colors, reliefs, layers } = packed
    const [mapColors, mapReliefs] = [colors, reliefs].map((texels) => {
      requireTextureSize(scene.getEngine(), [side, side])
      const texture = new RawTexture2DArray(texels, side, side, layers.length, Constants.TEXTUREFORMAT_RGBA, scene)
      completeArrayMipmaps(scene.getEngine(), texture.getInternalTexture())
      return Object.assign(texture, {
        name: TABLE_NAME,
        wrapU: Constants.TEXTURE_WRAP_ADDRESSMODE,
        wrapV: Constants.TEXTURE_WRAP_ADDRESSMODE,
      })
    })
    mapReliefs.anisotropicFilteringLevel = 1
    this.uniforms = { parallaxSteps: 1, texelSize: 1 / side, sides: [] }
    this.packed = packed
    this.budget = budget
    this.textures = { mapColors, mapReliefs }
  }

  get isTiled(): boolean {
    return this.packed.layers.some(({ summary }) => summary)
  }

  get bytes(): number {
    return Math.round((8 * this.packed.colors.length) / 3)
  }

  /** `sides` are the wall's, the floor's and the ceiling's maps, each with its layer of the packed textures. */
  set(sides: readonly [MapLayer, number][], parallaxSteps: number): void {
    this.uniforms = { ...this.uniforms, parallaxSteps, sides: sides.map((side) => this.uniformsOf(...side)) }
  }

  uniformsOf(layer: MapLayer, arrayLayer: number): UniformValues<typeof SideMaps> {
    const { color, size, depth, roughness } = layer
    const { hasAlbedo, hasNormal, hasHeight, aspect, summary } = this.packed.layers[arrayLayer]
    return {
      color,
      arrayLayer,
      albedoShare: Number(hasAlbedo),
      heightShare: Number(hasHeight),
      repeats: [1 / size, aspect / size],
      depth: hasHeight ? depth : 0,
      roughness: roughness ?? -1,
      hasNormalMap: hasNormal,
      tiling: tilingOf(layer, aspect, this.packed.side, summary),
    }
  }

  dispose(): void {
    for (const texture of Object.values(this.textures)) texture.dispose()
  }
}
