import { entityLink, names, slopes, span } from '../placeFields.js'
import { automatic, flag, number, type ValuesOf } from '../schema.js'
import { densityField } from '../terrain/density/density.js'

/** Where on a terrain a hypertexture grows. Lengths are in the terrain's space. */
const coverFields = {
  /** The least and the most angle between the ground's normal and up, in radians. A flat ceiling has π. */
  slope: slopes(),
  /** The rocks that it grows on, by name. With none it is all. */
  rocks: names(),
  /** The biomes that it grows in, by name. With none it is all. */
  biomes: names(),
  /** The least and the most share of the sky that a place sees, in the terrain as it is before any edit. */
  daylight: span(number(undefined, { min: 0, max: 1 }), [0, 1]),
  /** It grows where this is positive. `null` is everywhere. */
  where: automatic(densityField()),
  /** The width over which it thins out, inside the borders of its rocks, its biomes and `where`. */
  edge: number(0.5, { above: 0 }),
  /** The seconds in which it grows back over a cut. `null` is never, and with 0 no cut is bare. */
  regrow: automatic(number(60, { min: 0 })),
}

export const growthFields = {
  /** The terrain that it grows on. `null` is the entity's own, or the world's only one. */
  terrain: entityLink(),
  ...coverFields,
  /** How far from the terrain's first viewer it has relief. Beyond, it colours the ground. `null` is 32 voxels. */
  range: automatic(number(16, { above: 0 })),
  /** Whether its relief is drawn into shadow maps. It takes shadows either way. */
  castsShadows: flag(true),
}

export type CoverRule = ValuesOf<typeof coverFields>
export type GrowthValues = ValuesOf<typeof growthFields>
