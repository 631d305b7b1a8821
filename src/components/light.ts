import { automatic, choice, color, direction, flag, number, type ValuesOf } from '../core/schema.js'

export const lightSchema = {
  name: 'Light',
  fields: {
    /** An ambient light is Babylon's hemispheric one. */
    type: choice(['ambient', 'directional', 'point', 'spot'], 'ambient'),
    /** The colour of its light. */
    color: color([1, 1, 1]),
    /** The colour of its highlights. `null` is its own colour, and none for an ambient light. */
    specular: automatic(color([1, 1, 1])),
    /** Multiplies its colour. */
    intensity: number(1, { min: 0 }),
    /** How far its brightness wavers to either side of `intensity`, as a share of that. A torch has about 0.3. */
    flicker: number(0, { min: 0, max: 1 }),
    /** How often the flicker turns, per second. */
    flickerSpeed: number(6, { min: 0, max: 60 }),
    /** Where a point or spot light has faded to nothing; how far round the camera a directional one casts shadows. */
    range: number(20, { above: 0 }),
    /** How it fades with distance. A `StandardMaterial` knows only `'linear'`. */
    falloff: choice(['linear', 'inverseSquare'], 'linear'),
    /** Where a directional or spot light shines, in the entity's own space. */
    direction: direction([0, -1, 0]),
    /** The full width of a spot light's cone, in radians. It fades out towards the edge. */
    angle: number(1, { min: 0.01, max: 3.1 }),
    /** Whether the scene's meshes and opaque media cast shadows from it. The game's meshes need `receiveShadows`. */
    shadows: flag(false),
    /** The side of its shadow map, in texels. */
    shadowMapSize: number(1024, { whole: true, min: 64, max: 4096 }),
  },
}

export type LightValues = ValuesOf<typeof lightSchema.fields>
