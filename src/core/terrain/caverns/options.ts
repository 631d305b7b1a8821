import { span } from '../../placeFields.js'
import type { Field, ValuesOf } from '../../schema.js'
import {
  automatic,
  choice,
  FieldError,
  isObject,
  list,
  mismatch,
  number,
  record,
  seed,
  text,
  vector,
} from '../../schema.js'

export const ROOM_SHAPES = ['hall', 'dome', 'gallery', 'chasm'] as const

const share = (initial: number): Field<number> => number(initial, { min: 0, max: 1 })
const amount = (initial: number): Field<number> => number(initial, { min: 0, max: 4 })

function withDefaults<T>(field: Field<T>): Field<T> {
  return { ...field, initial: field.parse({}, 'initial') }
}

/** JSON that another part of the library reads, and checks. */
const contents: Field<object> = {
  kind: 'data',
  initial: {},
  parse(value, path) {
    if (!isObject(value) || Array.isArray(value)) throw mismatch(path, 'an object', value)
    const keep = (key: string, part: unknown): unknown => {
      const isPlain = !isObject(part) || [Object, Array, undefined].includes(part.constructor as never)
      if (isPlain && typeof part !== 'function') return part
      throw new FieldError(path, `must be plain JSON, and its ${key} is not: give a URL or a list in its place`)
    }
    return JSON.parse(JSON.stringify(value, keep))
  },
}

const shapeFields = {
  /** How often each shape of room occurs, beside the others. */
  hall: amount(1),
  dome: amount(0.6),
  gallery: amount(0.6),
  chasm: amount(0.35),
  /** How far walls bulge, step in level ledges, and are scooped into scallops, in world units. */
  roughness: amount(2.2),
  ledges: amount(0.6),
  scallops: amount(0.3),
  /** Multiply the width of passages, and their height for that width. */
  passageWidth: number(1, { min: 0.5, max: 2 }),
  passageHeight: number(1, { min: 0.5, max: 2 }),
  /** How many of each formation there are. 1 is plenty. */
  stalactites: amount(1),
  columns: amount(1),
  flowstone: amount(1),
  crystals: amount(0),
  boulders: amount(0.5),
}

const biomeFields = {
  name: text(),
  /** How often it occurs, beside the others. */
  weight: number(1, { min: 0 }),
  /** The depths below the origin at which it occurs. `null` is all. */
  depth: automatic(span(number(), [0, 1000])),
  shapes: withDefaults(record(shapeFields)),
  /** Entries of `IsoTerrain.rocks`. */
  rocks: list(contents, { min: 0, max: 16 }, []),
  /** Values of `Scatter`. */
  props: list(contents, { min: 0, max: 16 }, []),
  /** Values of `Hypertexture`, over those of the `preset` that they name. Its `body` has no `type`. */
  growth: list(contents, { min: 0, max: 16 }, []),
  /** Values of `Water`, and the `share` of the pools that are filled. */
  water: automatic(contents),
  /** Values by component, such as `{ Fog: { density: 0.04 } }`. */
  mood: contents,
}

const ownRoomFields = {
  id: text(),
  floor: vector(undefined, { min: -1e6, max: 1e6 }),
  radius: number(10, { above: 0 }),
  shape: choice(ROOM_SHAPES, 'hall'),
  biome: automatic(text()),
}

const surfaceFields = {
  /** The storeys of rooms between the spawn room and the surface. */
  storeysAbove: number(0, { whole: true, min: 0, max: 1000 }),
  /** The height of its hills, as a share of the most that leaves the caves a roof. */
  relief: share(0.7),
  /** How many mouths it has. There is always one beside the origin. */
  mouths: share(0.3),
}

const biomeField = record(biomeFields)

export const cavernsFields = {
  seed: seed(),
  /** The distance from one room to the next. */
  spacing: automatic(number(48, { above: 0, max: 1000 })),
  /** The least and the greatest radius of a room. */
  roomRadius: automatic(span(number(undefined, { above: 0 }), [8, 17])),
  /** The height from one storey of rooms to the next. */
  storeyHeight: automatic(number(19, { above: 0 })),
  /** The clear width of the smallest walkable passage. Its clear height is a fifth more. */
  minPassage: number(2.4, { min: 0.5, max: 40 }),
  /** How much the passages climb and fall. 0 is one level storey. */
  verticality: share(0.5),
  /** How many passages there are beyond those that join the rooms. With 0 there is one way to each room. */
  loops: share(0.3),
  /** The share of those further passages that are too low to walk. */
  crawlways: share(0.25),
  /** How far below the origin a room's floor may lie. `null` is endless. */
  depth: automatic(number(100, { min: 0 })),
  /** A box, `{ min, max }`, that holds all the rooms. `null` is endless. */
  bounds: automatic({
    ...record({ min: vector(), max: vector() }),
    initial: { min: [-130, -60, -130], max: [130, 40, 130] },
  } as Field<{ min: [number, number, number]; max: [number, number, number] }>),
  /** Open land over the caves. With `null` they go on upwards. */
  surface: automatic(withDefaults(record(surfaceFields))),
  /** The game's own rooms, which are joined in with the rest. */
  rooms: list(record(ownRoomFields), { min: 0, max: 64 }, []),
  /** About how many rooms wide a biome is. */
  biomeSize: number(2.5, { min: 1, max: 1000 }),
  /** The spawn room is in the first. */
  biomes: list(biomeField, { min: 1, max: 32 }, [biomeField.parse({ name: 'cave' }, 'initial')]),
}

export type CavernsValues = ValuesOf<typeof cavernsFields>
export type BiomeValues = ValuesOf<typeof biomeFields>
export type BiomeShapes = ValuesOf<typeof shapeFields>
export type OwnRoom = ValuesOf<typeof ownRoomFields>

/** A kind of place, as data. Only `name` is needed. */
export type Biome = Pick<BiomeValues, 'name'> & Partial<Omit<BiomeValues, 'shapes'> & { shapes: Partial<BiomeShapes> }>

export type CavernsOptions = Partial<
  Omit<CavernsValues, 'surface' | 'rooms' | 'biomes'> & {
    surface: Partial<ValuesOf<typeof surfaceFields>> | null
    rooms: (Pick<OwnRoom, 'id' | 'floor'> & Partial<OwnRoom>)[]
    biomes: Biome[]
  }
>

/** The options, with a number for each size that was left to Mesoscape. */
export type Plan = CavernsValues & { spacing: number; roomRadius: number[]; storeyHeight: number }

/** Fills in the sizes, and throws if the options contradict each other. */
export function planOf(values: CavernsValues, path: string): Plan {
  const { minPassage, biomes, rooms, bounds } = values
  const widths = bounds && [0, 2].map((axis) => Math.max(-bounds.min[axis], bounds.max[axis]))
  // A neighbour of the spawn room takes 1.7 spacings of the bounds.
  const preferred = Math.min(Math.max(48, 16 * minPassage), ...(widths ?? []).map((width) => width / 1.71))
  const spacing =
    values.spacing ??
    Math.max(preferred, 12 * minPassage, 2.8 * (values.roomRadius?.[1] ?? 0), 2.5 * (values.storeyHeight ?? 0))
  const roomRadius = values.roomRadius ?? [0.17 * spacing, 0.37 * spacing]
  const storeyHeight = values.storeyHeight ?? 0.4 * spacing
  const require = (isMet: boolean, field: string, problem: string): void => {
    if (!isMet) throw new FieldError(`${path}.${field}`, problem)
  }
  const limit = (field: string, value: number, side: 'least' | 'most', bound: number, reason: string): void =>
    require(side === 'least'
      ? value >= bound - 1e-9
      : value <=
          bound + 1e-9, field, `must be at ${side} ${Number(bound.toFixed(3))}, which is ${reason}, got ${value}`)
  limit('spacing', spacing, 'least', 12 * minPassage, '12 times minPassage')
  limit('roomRadius[0]', roomRadius[0], 'least', minPassage, 'minPassage')
  limit('roomRadius[1]', roomRadius[1], 'most', 0.42 * spacing, '0.42 of spacing')
  limit('storeyHeight', storeyHeight, 'least', 4 * minPassage, '4 times minPassage')
  limit('storeyHeight', storeyHeight, 'most', 0.45 * spacing, '0.45 of spacing, so that ramps can be walked')
  const names = biomes.map(({ name }) => name)
  for (const [i, { name, shapes }] of biomes.entries()) {
    require(names.indexOf(name) === i, `biomes[${i}].name`, `repeats "${name}"`)
    require(ROOM_SHAPES.some((shape) => shapes[shape] > 0), `biomes[${i}].shapes`, 'allows no shape of room')
  }
  for (const [i, { id, radius, biome }] of rooms.entries()) {
    require(rooms.findIndex((room) => room.id === id) === i, `rooms[${i}].id`, `repeats "${id}"`)
    require(!/^(-?\d+,){2}-?\d+$/.test(id), `rooms[${i}].id`, `is "${id}", as a generated room's is: give it a name`)
    limit(`rooms[${i}].radius`, radius, 'least', minPassage, 'minPassage')
    limit(`rooms[${i}].radius`, radius, 'most', 0.6 * spacing, '0.6 of spacing')
    if (biome !== null) choice(names).parse(biome, `${path}.rooms[${i}].biome`)
  }
  return { ...values, spacing, roomRadius, storeyHeight }
}
