import { choice, color, direction, number, type ValuesOf } from '../core/schema.js'

export const lightSchema = {
  name: 'Light',
  fields: {
    type: choice(['ambient', 'directional', 'point', 'spot'], 'ambient'),
    color: color([1, 1, 1]),
    intensity: number(1, { min: 0 }),
    /** Where a point or spot light has faded to nothing, in world units. */
    range: number(20, { above: 0 }),
    /** Where a directional or spot light shines, in the entity's own space. */
    direction: direction([0, -1, 0]),
    /** The full width of a spot light's cone, in radians. It fades out towards the edge. */
    angle: number(1, { min: 0.01, max: 3.1 }),
  },
}

export type LightValues = ValuesOf<typeof lightSchema.fields>
