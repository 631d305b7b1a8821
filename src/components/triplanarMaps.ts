import { mapLayerField } from '../core/material/mapLayer.js'
import type { ValuesOf } from '../core/schema.js'
import { automatic, number } from '../core/schema.js'

export const triplanarMapsSchema = {
  name: 'TriplanarMaps',
  fields: {
    /** The maps on all that faces sideways: `{ albedo, normal, height, material, color, roughness, size, depth }`. */
    wall: { ...mapLayerField, initial: mapLayerField.parse({}, 'wall') },
    /** Those on what faces up. `null` is the wall's. */
    floor: automatic({ ...mapLayerField, initial: mapLayerField.parse({}, 'floor') }),
    /** Those on what faces down. `null` is the wall's. */
    ceiling: automatic({ ...mapLayerField, initial: mapLayerField.parse({}, 'ceiling') }),
    /** The steps that parallax takes through the height map. Raise it if deep relief shows slices. */
    steps: number(12, { whole: true, min: 1, max: 64 }),
  },
}

export type TriplanarMapsValues = ValuesOf<typeof triplanarMapsSchema.fields>
