import { entityLink, names, slopes, span } from '../core/placeFields.js'
import { automatic, choice, color, type Field, number, numbers, seed, type ValuesOf } from '../core/schema.js'
import { modelSchema } from './model.js'

export const removedField: Field<number[]> = { ...numbers({ whole: true, min: 0 }, 2 ** 20), initial: [] }

/** What each of a biome's `props` has too. */
export const propFields = {
  /** The built-in mesh that it places, unless it has a `model` or a `prefab`. */
  shape: choice(['stone', 'crystal', 'mushroom', 'stalactite', 'fern'], 'stone'),
  /** What to place as thin instances: a URL, a file, or a mesh or node to copy. */
  model: modelSchema.fields.source,
  /** The colour of a `shape`. `null` is the shape's own. */
  color: automatic(color([0.6, 0.57, 0.53])),
  /** How brightly a `shape` glows in its colour. With a `CaveLight` it lights its surroundings. */
  emission: number(0, { min: 0, max: 100 }),
  /** Where it grows. `null` is the ceiling for stalactites, and otherwise the floor. */
  on: automatic(choice(['floor', 'wall', 'ceiling', 'any'], 'floor')),
  /** The least and the most angle between the ground's normal and up, in radians. A flat ceiling has π. */
  slope: slopes(),
  /** The rocks that it grows on, by name. With none it is all. */
  rocks: names(),
  /** About the distance from one prop to the next. */
  spacing: number(1.5, { above: 0 }),
  /** The least and the most size: a mesh's longest side, or a prefab's scale. `null` suits a shape, and leaves a model as it is. */
  size: automatic(span(number(undefined, { above: 0 }), [0.3, 1])),
  /** 0 is an even carpet. Raising it leaves fewer and smaller patches. */
  clumping: number(0, { min: 0, max: 1 }),
  /** 1 stands along the ground's normal, and 0 upright, or hanging. `null` suits a shape, and is 0 for the rest. */
  align: automatic(number(1, { min: 0, max: 1 })),
  /** Chooses other places. Two scatters of one shape need different seeds. */
  seed: seed(),
  /** How far from the terrain's viewers there are props, within the terrain's own `viewDistance`. */
  viewDistance: number(32, { above: 0 }),
}

export const scatterSchema = {
  name: 'Scatter',
  fields: {
    ...propFields,
    /** The biomes that it grows in, by name. With none it is all. */
    biomes: names(),
    /** A bitECS prefab. Each prop is then an entity that inherits from it, and has a `Transform`. */
    prefab: entityLink(),
    /** The terrain that it grows on. `null` is the entity's own, or the world's only one. */
    terrain: entityLink(),
    /** The ids of the props that the game has removed. Emptying it brings them back. */
    removed: removedField,
  },
}

export type PropValues = ValuesOf<typeof propFields>
export type ScatterValues = ValuesOf<typeof scatterSchema.fields>
