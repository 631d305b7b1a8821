import { choice, color, number, type ValuesOf } from '../core/schema.js'

export const fogSchema = {
  name: 'Fog',
  fields: {
    mode: choice(['linear', 'exp', 'exp2'], 'exp'),
    color: color([0.5, 0.55, 0.6]),
    /** Per world unit, for `'exp'` and `'exp2'`. At a distance of 1 / density, 37% of a surface's colour is left. */
    density: number(0.03, { min: 0 }),
    /** Where `'linear'` fog begins. */
    start: number(0),
    /** Where `'linear'` fog hides all. */
    end: number(60),
  },
}

export type FogValues = ValuesOf<typeof fogSchema.fields>
