import type { Field, Fields, ValuesOf } from '../core/schema.js'
import { choice, FieldError, isObject, list, mismatch, number, parseSome, perAxis } from '../core/schema.js'

type Schemas = Record<string, { readonly fields: Fields }>

/** By entity and then by component, some of its fields. */
export type MoodOver<S extends Schemas> = Record<number, { [N in keyof S]?: Partial<ValuesOf<S[N]['fields']>> }>

/** Like a record, but what is left out stays out. */
function partial(fields: Fields): Field<object> {
  return { kind: 'record', fields, parse: (value, path) => parseSome(fields, value, path) }
}

function moodOver<S extends Schemas>(targets: S): Field<MoodOver<S>> {
  const item = partial(Object.fromEntries(Object.entries(targets).map(([name, { fields }]) => [name, partial(fields)])))
  return {
    kind: 'mood',
    item,
    initial: {},
    parse(value, path) {
      if (!isObject(value) || Array.isArray(value)) throw mismatch(path, 'an object of entities', value)
      const entries = Object.entries(value).map(([eid, components]) => {
        if (!/^(0|[1-9]\d*)$/.test(eid))
          throw new FieldError(`${path}.${eid}`, 'is not an entity id: write { [eid]: { Fog: { … } } }')
        return [eid, item.parse(components, `${path}.${eid}`)]
      })
      return Object.fromEntries(entries)
    },
  }
}

const placeFields = {
  /** A box or a ball about the entity. */
  shape: choice(['box', 'sphere'], 'box'),
  /** A box's sides, or first a ball's diameter, in the entity's units. */
  size: perAxis([1, 1, 1], { above: 0 }),
  /** How far outside the shape the mood begins, in world units. Within the shape it is whole. */
  blendDistance: number(2, { min: 0 }),
  /** Where zones overlap, the higher one lies over the lower. Among equals the smaller one does. */
  priority: number(0),
  /** The entities that bring the mood on, of which the nearest counts. With none it is the camera. */
  viewers: { ...list(number(undefined, { whole: true, min: 0 }), { min: 0, max: 16 }, []), kind: 'entities' },
}

/** `targets` are the components that a mood may set. */
export function moodZoneSchema<S extends Schemas>(
  targets: S,
): { name: string; fields: typeof placeFields & { mood: Field<MoodOver<S>> } } {
  const fields = {
    ...placeFields,
    /** The values that show within it, as `meso.blend` takes them: `{ [air]: { Fog: { density: 0.1 } } }`. */
    mood: moodOver(targets),
  }
  return { name: 'MoodZone', fields }
}
