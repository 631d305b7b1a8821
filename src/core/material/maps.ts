import type { Image } from '../image.js'
import { imageSourceField, sampleImage } from '../image.js'
import type { ValuesOf } from '../schema.js'
import { automatic, color, number, record } from '../schema.js'
import { bakeMaps } from './bake.js'
import { materialField } from './fields.js'

const mapLayerFields = {
  /** URLs or RGBA pixels. `normal` has green up, and `height` is white where it is high. */
  albedo: automatic(imageSourceField),
  normal: automatic(imageSourceField),
  height: automatic(imageSourceField),
  /** A procedural material to bake any of those three from that is not given. */
  material: automatic({ ...materialField, kind: 'data' }),
  /** Multiplies the albedo, or without one the surface's own colour. */
  color: color([1, 1, 1]),
  /** `null` keeps the surface's own. */
  roughness: automatic(number(0.8, { min: 0, max: 1 })),
  /** The width of one repeat, in the entity's units. */
  size: number(2, { above: 0 }),
  /** From the highest of the height map to the lowest, in the entity's units. 0 turns parallax off. */
  depth: number(0.05, { min: 0 }),
}

export const mapLayerField = record(mapLayerFields)
export type MapLayer = ValuesOf<typeof mapLayerFields>
export const MAP_KINDS = ['albedo', 'normal', 'height'] as const
export type LoadedLayer = Pick<MapLayer, 'material'> & { [K in (typeof MAP_KINDS)[number]]: Image | null }

/** Layers of one size, as two stacks of RGBA8: the albedo; and the normal, with the height in alpha. */
export interface PackedMaps {
  readonly side: number
  readonly colors: Uint8Array
  readonly reliefs: Uint8Array
  readonly layers: readonly { hasAlbedo: boolean; hasNormal: boolean; hasHeight: boolean; aspect: number }[]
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
    layers: layers.map(([albedo, normal, height]) => {
      const first = albedo ?? normal ?? height
      return {
        hasAlbedo: Boolean(albedo),
        hasNormal: Boolean(normal),
        hasHeight: Boolean(height),
        aspect: first ? first.width / first.height : 1,
      }
    }),
  }
}
