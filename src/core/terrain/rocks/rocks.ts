import type { ProceduralMaterialValues } from '../../material/fields.js'
import { materialField } from '../../material/fields.js'
import type { MapLayer, TriplanarValues } from '../../material/mapLayer.js'
import { triplanarFields } from '../../material/mapLayer.js'
import type { Field, ValuesOf } from '../../schema.js'
import { automatic, checked, choice, FieldError, isObject, list, number, record, text } from '../../schema.js'
import type { CaveMap } from '../caverns/caveMap.js'
import type { Density } from '../density/density.js'
import { densityField } from '../density/density.js'
import type { EditedRocks } from '../edits/editHistory.js'
import type { RockPlace } from './rockLayout.js'
import { MAX_ROCKS } from './rockLayout.js'

type Layer = Partial<Omit<MapLayer, 'material'>> & { material?: Partial<ProceduralMaterialValues> | null }

/** A kind of rock. A terrain's first rock is everywhere, and each later one wins where it lies. */
export interface Rock {
  name: string
  /** It lies where this is positive. `null` is everywhere. */
  where?: Density | null
  /** Confines it to one biome of `densities.caverns`. */
  biome?: string | null
  /** The least `strength` that mines it. 1 by default. */
  hardness?: number
  /** A ProceduralMaterial's values, such as `materials.limestone`. */
  material?: Partial<ProceduralMaterialValues> | null
  /** TriplanarMaps' values, or one layer for all sides. */
  maps?: Layer | { wall?: Layer; floor?: Layer | null; ceiling?: Layer | null; steps?: number } | null
}

const allSides = record(triplanarFields)
const mapsField: Field<TriplanarValues> = {
  ...allSides,
  parse: (value, path) =>
    isObject(value) && !Object.keys(triplanarFields).some((name) => name in value)
      ? allSides.parse({ wall: triplanarFields.wall.parse(value, path) }, path)
      : allSides.parse(value, path),
}

const rockFields = {
  name: checked(text(), (name, path) => {
    if (name === '') throw new FieldError(path, 'must not be empty')
  }),
  where: automatic(densityField()),
  biome: automatic(text()),
  hardness: number(1, { min: 0 }),
  material: automatic(materialField),
  maps: automatic(mapsField),
}
const rockField = record(rockFields)

export type RockValues = ValuesOf<typeof rockFields>

export const rocksField: Field<Rock[]> = {
  ...checked(list(rockField, { min: 1, max: MAX_ROCKS }), (rocks, path) => {
    const repeat = rocks.findIndex(({ name }, i) => rocks.findIndex((other) => other.name === name) < i)
    if (repeat >= 0)
      throw new FieldError(`${path}[${repeat}].name`, `is '${rocks[repeat].name}', like an earlier rock's`)
  }),
  kind: 'data',
}

/** A terrain's rocks: what each is like, and where they lie. */
export interface RockSet extends EditedRocks {
  /** In the order of `layout.names`. */
  readonly kinds: readonly RockValues[]
}

/** The rocks that are listed, which `rocksField` has checked; or else those of the caves' biomes; or else one. */
export function rockSetOf(listed: readonly Rock[] | null, caves: CaveMap | undefined, path = 'rocks'): RockSet {
  const entries = (listed as readonly RockValues[] | null) ?? rocksOfBiomes(caves)
  const kinds = entries.filter(({ name }, i) => entries.findIndex((other) => other.name === name) === i)
  if (kinds.length > MAX_ROCKS)
    throw new FieldError('density', `has ${kinds.length} rocks in its biomes, and a terrain takes up to ${MAX_ROCKS}`)
  const names = kinds.map(({ name }) => name)
  const places = entries.map(({ name, where, biome }, i): RockPlace => {
    if (biome !== null) {
      if (!caves) throw new FieldError(`${path}[${i}].biome`, `is '${biome}', but only densities.caverns has biomes`)
      choice(caves.biomes.map((each) => each.name)).parse(biome, `${path}[${i}].biome`)
    }
    return { rock: names.indexOf(name), where, biome }
  })
  return { kinds, caves, hardnesses: kinds.map(({ hardness }) => hardness), layout: { names, places: places.slice(1) } }
}

function rocksOfBiomes(caves: CaveMap | undefined): RockValues[] {
  const rocks = (caves?.biomes ?? []).flatMap(({ name: biome, rocks }) =>
    rocks.map((rock, i) => ({ ...rockField.parse(rock, `the biome '${biome}': rocks[${i}]`), biome })),
  )
  return rocks.length > 0 ? rocks : [rockField.parse({ name: 'rock' }, 'rock')]
}
