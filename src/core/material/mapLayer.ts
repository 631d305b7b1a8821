import { imageSourceField } from '../image.js'
import type { ValuesOf } from '../schema.js'
import { automatic, choice, color, number, record } from '../schema.js'
import { materialField } from './fields.js'
import { tilingFields } from './tiling.js'

const mapLayerFields = {
  /** A URL or RGBA pixels, as the other maps are. */
  albedo: automatic(imageSourceField),
  /** It has green up. */
  normal: automatic(imageSourceField),
  /** It is white where it is high. */
  height: automatic(imageSourceField),
  /** A procedural material from which any missing `albedo`, `normal` or `height` is baked. */
  material: automatic({ ...materialField, kind: 'data' }),
  /** Multiplies the albedo, or without one the surface's own colour. */
  color: color([1, 1, 1]),
  /** `null` keeps the surface's own. */
  roughness: automatic(number(0.8, { min: 0, max: 1 })),
  /** The width of one repeat, in the entity's units. */
  size: number(2, { above: 0 }),
  /** From the highest of the height map to the lowest, in the entity's units. 0 turns parallax off. */
  depth: number(0.05, { min: 0 }),
  /** `'image'` repeats the maps. `'tiled'` lays patches of them without repeats, and they need not join at their edges. */
  pattern: choice(['image', 'tiled'], 'image'),
  ...tilingFields,
}

export const mapLayerField = record(mapLayerFields)
export type MapLayer = ValuesOf<typeof mapLayerFields>
export const MAP_KINDS = ['albedo', 'normal', 'height'] as const

export const triplanarFields = {
  /** The maps on all that faces sideways: `{ albedo, normal, height, material, color, roughness, size, depth, pattern, patchSize, patchRotation }`. */
  wall: { ...mapLayerField, initial: mapLayerField.parse({}, 'wall') },
  /** Those on what faces up. `null` is the wall's. */
  floor: automatic({ ...mapLayerField, initial: mapLayerField.parse({}, 'floor') }),
  /** Those on what faces down. `null` is the wall's. */
  ceiling: automatic({ ...mapLayerField, initial: mapLayerField.parse({}, 'ceiling') }),
  /** The steps that parallax takes through the height map. Raise it if deep relief shows slices. */
  steps: number(12, { whole: true, min: 1, max: 64 }),
}

export type TriplanarValues = ValuesOf<typeof triplanarFields>
