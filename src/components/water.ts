import { entityLink } from '../core/placeFields.js'
import { automatic, choice, color, number, perAxis, type ValuesOf } from '../core/schema.js'

/** What a biome's `water` has too. */
export const waterLookFields = {
  /** Lava is opaque and glows. With a `CaveLight` it lights its surroundings. */
  kind: choice(['water', 'lava'], 'water'),
  /** What a white bed shows through `clarity` of water, or the colour of lava's glow. `null` is blue-green, or orange. */
  color: automatic(color([0.4, 0.75, 0.88])),
  /** The distance through water at which it shows its `color`, in world units. Raising it makes the water clearer. */
  clarity: number(2.5, { above: 0 }),
  /** How much the surface moves: 0 is a mirror, or a still crust, and 1 is a breeze. */
  ripples: number(0.4, { min: 0, max: 4 }),
}

export const waterSchema = {
  name: 'Water',
  fields: {
    ...waterLookFields,
    /** The most that it fills: x and z about the entity, whose position is on the surface, and y below it. */
    size: perAxis([32, 16, 32], { above: 0, max: 1e6 }),
    /** The terrain whose hollow it fills. `null` is the world's only terrain. With none it fills all of `size`. */
    terrain: entityLink(),
  },
}

export type WaterLook = ValuesOf<typeof waterLookFields>
export type WaterValues = ValuesOf<typeof waterSchema.fields>
