import { propFields } from '../../components/scatter.js'
import { type WaterLook, waterLookFields } from '../../components/water.js'
import type { HypertextureValues } from '../../core/hypertexture/model.js'
import { type PropRule, seedOf } from '../../core/props/propTile.js'
import { FieldError, type Fields, number, parseSome, record } from '../../core/schema.js'
import type { BiomeContents } from '../../core/terrain/caverns/caveMap.js'
import type { Stores } from '../../ecs/stores.js'
import type { Ground } from '../ground.js'
import { type PropEntry, ruleOf } from '../scatter/propRule.js'
import { growthOf } from './biomeGrowth.js'

/** The components that a biome's mood may set. `Fog` is the scene's, and the others are the terrain's own. */
export const MOOD_TARGETS = ['Fog', 'CaveLight', 'ProceduralMaterial', 'TriplanarMaps', 'Light'] as const
export type BiomeMood = { readonly [N in (typeof MOOD_TARGETS)[number]]?: Readonly<Record<string, unknown>> }

/** A biome's contents, checked. */
export interface CheckedBiome {
  readonly name: string
  readonly props: readonly { readonly entry: PropEntry; readonly rule: PropRule }[]
  readonly growth: readonly HypertextureValues[]
  readonly water: (WaterLook & { readonly share: number }) | null
  readonly mood: BiomeMood
}

const propField = record(propFields)
const waterField = record({ share: number(1, { min: 0, max: 1 }), ...waterLookFields })

/** Throws about the first bad value, by a path such as `biomes.crystal.props[0].spacing`. */
export function checkBiomes(ground: Ground, stores: Stores, seed: number): CheckedBiome[] {
  const { caves } = ground.terrain
  if (!caves) throw new Error("it needs biomes: make the terrain's density with densities.caverns")
  return caves.biomes.map((biome) => {
    const { name, props, growth, water } = biome
    const path = `biomes.${name}`
    return {
      name,
      props: props.map((given, i) => {
        const values = propField.parse(given, `${path}.props[${i}]`)
        const entry = { ...values, biomes: [name], seed: seedOf(`${name} ${i} ${values.seed}`, seed) }
        return { entry, rule: ruleOf(entry, ground, `${path}.props[${i}].`) }
      }),
      growth: growth.map((entry, i) => growthOf(entry, name, ground, seed, `${path}.growth[${i}]`)),
      water: water && waterField.parse(water, `${path}.water`),
      mood: checkMood(biome, stores, `${path}.mood`),
    }
  })
}

function checkMood({ mood }: BiomeContents, stores: Stores, path: string): BiomeMood {
  const entries = Object.entries(mood ?? {}).map(([component, values]) => {
    const target = MOOD_TARGETS.find((each) => each === component)
    if (!target)
      throw new FieldError(`${path}.${component}`, `cannot be set by a biome, which sets ${MOOD_TARGETS.join(', ')}`)
    return [target, parseSome(stores[target].fields as Fields, values, `${path}.${target}`)]
  })
  return Object.fromEntries(entries)
}
