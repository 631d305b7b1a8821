import { number, type ValuesOf } from '../core/schema.js'
import { caves } from '../core/terrain/densities.js'
import { parseDensity } from '../core/terrain/density.js'

export const isoTerrainSchema = {
  name: 'IsoTerrain',
  fields: {
    /** Where the rock is. */
    density: { kind: 'data', initial: caves(), parse: parseDensity },
    /** The side of a marching cube. Halving it gives finer rock and four times the triangles. */
    voxelSize: number(0.5, { above: 0 }),
    /** How far from the camera the terrain is meshed. */
    viewDistance: number(48, { above: 0 }),
  },
}

export type IsoTerrainValues = ValuesOf<typeof isoTerrainSchema.fields>
