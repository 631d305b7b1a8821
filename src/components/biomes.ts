import { flag, seed, type ValuesOf } from '../core/schema.js'
import { removedField } from './scatter.js'

export const biomesSchema = {
  name: 'Biomes',
  fields: {
    /** Whether each biome's `props` stand in it. */
    props: flag(true),
    /** Whether each biome's `growth` covers its ground. */
    growth: flag(true),
    /** Whether each biome's `water` fills the pools of its rooms. */
    water: flag(true),
    /** Whether the `mood` of the camera's biome is laid over the scene's `Fog` and the terrain's own components. */
    mood: flag(true),
    /** Chooses where the props stand, and which pools are filled. */
    seed: seed(),
    /** The ids of the props that the game has removed. Emptying it brings them back. */
    removed: removedField,
  },
}

export type BiomesValues = ValuesOf<typeof biomesSchema.fields>
