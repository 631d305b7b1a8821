import type { Image } from '../image.js'
import { sampleImage } from '../image.js'
import { bakeMaps } from './bake.js'
import type { MAP_KINDS, MapLayer } from './mapLayer.js'
import { summariseImage } from './tiledPhoto.js'
import type { PhotoSummary } from './tiling.js'

export type LoadedLayer = Pick<MapLayer, 'material' | 'pattern'> & { [K in (typeof MAP_KINDS)[number]]: Image | null }

/**
 * Material layers at one size, as two RGBA8 stacks: `colors` has the albedo, `reliefs` the normal and, in alpha,
 * height.
 */
export interface PackedMaps {
  readonly side: number
  readonly colors: Uint8Array
  readonly reliefs: Uint8Array
  readonly layers: readonly PackedLayer[]
}

interface PackedLayer {
  readonly hasAlbedo: boolean
  readonly hasNormal: boolean
  readonly hasHeight: boolean
  readonly aspect: number
  /** Set where it is tiled. The alpha of its mean is the height's, and so is its deviation if it has a height map. */
  readonly summary?: PhotoSummary
}

const [BAKED_SIDE, LARGEST_SIDE] = [512, 2048]

export function packMaps(given: readonly LoadedLayer[]): PackedMaps {
  const layers = given.map(({ material, albedo, normal, height }) => {
    const baked =
      material &&
      bakeMaps(
        { ...material, bump: material.bump || 0.5 },
        { width: BAKED_SIDE, height: BAKED_SIDE, size: 1, seamless: true },
      )
    return [albedo ?? baked?.albedo, normal ?? baked?.normal, height ?? baked?.height]
  })
  const side = Math.min(
    2 ** Math.ceil(Math.log2(Math.max(...layers.flat().flatMap((image) => (image ? [image.width, image.height] : 1))))),
    LARGEST_SIDE,
  )
  const [colors, reliefs] = [0, 1].map(() => new Uint8Array(4 * side * side * layers.length).fill(255))
  layers.forEach(([albedo, normal, height], layer) => {
    const copy = (image: Image | undefined, into: Uint8Array, first: number, count: number): void => {
      for (let i = 0; image && i < side * side; i++) {
        const parts = sampleImage(
          image,
          (((i % side) + 0.5) * image.width) / side,
          ((Math.floor(i / side) + 0.5) * image.height) / side,
        )
        for (let k = 0; k < count; k++) into[4 * (layer * side * side + i) + first + k] = 255 * parts[k] + 0.5
      }
    }
    copy(albedo, colors, 0, 3)
    copy(normal, reliefs, 0, 3)
    copy(height, reliefs, 3, 1)
  })
  return {
    ...{ side, colors, reliefs },
    layers: layers.map(([albedo, normal, height], layer) => {
      const first = albedo ?? normal ?? height
      return {
        hasAlbedo: Boolean(albedo),
        hasNormal: Boolean(normal),
        hasHeight: Boolean(height),
        aspect: first ? first.width / first.height : 1,
        summary: given[layer].pattern === 'tiled' ? summaryOf([albedo, normal, height]) : undefined,
      }
    }),
  }
}

function summaryOf(maps: readonly (Image | undefined)[]): PhotoSummary {
  const [albedo, normal, height] = maps.map((image) => image && summariseImage(image))
  const [red, green, blue] = albedo?.mean ?? [1, 1, 1]
  return {
    mean: [red, green, blue, height?.mean[0] ?? 1],
    deviation: (height ?? albedo)?.deviation ?? 1,
    sharpness: (albedo ?? height)?.sharpness ?? 2,
    isSeamless: [albedo, normal, height].every((summary) => summary?.isSeamless ?? true),
  }
}
