import { choice, color, number, type ValuesOf } from '../core/schema.js'

export const fogSchema = {
  name: 'Fog',
  fields: {
    /** How it thickens with distance: evenly from `start` to `end`, or exponentially in the distance or in its square. */
    mode: choice(['linear', 'exp', 'exp2'], 'exp'),
    /** What far things fade to. */
    color: color([0.5, 0.55, 0.6]),
    /** Per world unit, for `'exp'` and `'exp2'`. At a distance of 1 / density, 37% of a surface's colour is left. */
    density: number(0.03, { min: 0 }),
    /** Where `'linear'` fog begins. */
    start: number(0),
    /** Where `'linear'` fog hides all. */
    end: number(60),
    /** The height up to which the fog is at its full density. */
    height: number(0),
    /** How fast it thins above that: by e for each 1 / `heightFalloff` units. 0 makes it even everywhere. */
    heightFalloff: number(0, { min: 0, max: 1000 }),
  },
}

export type FogValues = ValuesOf<typeof fogSchema.fields>
