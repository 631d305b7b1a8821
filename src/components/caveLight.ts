import { automatic, color, number, type ValuesOf } from '../core/schema.js'

export const caveLightSchema = {
  name: 'CaveLight',
  fields: {
    /** How many times light bounces off the rock. */
    bounces: number(3, { whole: true, min: 0, max: 8 }),
    /** Multiplies the light that has bounced, and that of what glows. */
    indirect: number(1, { min: 0, max: 100 }),
    /** Multiplies the light that emissive materials and fire give to their surroundings. */
    glow: number(1, { min: 0, max: 1000 }),
    /** The colour that the rock gives to bounced light. `null` is the mean colour of the terrain's material. */
    albedo: automatic(color([0.66, 0.64, 0.62])),
    /** The share of the ambient light that reaches even a sealed room, so that players can find their way. */
    minAmbient: number(0, { min: 0, max: 1 }),
    /** The distance between probes near the viewer. `null` is two voxels. Light can leak through a thinner wall. */
    spacing: automatic(number(1, { min: 0.001, max: 1e4 })),
  },
}

export type CaveLightValues = ValuesOf<typeof caveLightSchema.fields>
