import { toLinear } from '../../core/gamma.js'
import { compileMaterial } from '../../core/material/evaluate.js'
import type { ProceduralMaterialValues } from '../../core/material/fields.js'
import type { Vec3 } from '../../core/schema.js'
import type { RockValues } from '../../core/terrain/rocks/rocks.js'
import { STONE_ALBEDO } from '../../core/terrain/stone.js'
import { add } from '../../core/vector.js'
import type { Stores } from '../../ecs/stores.js'
import { STONE, surfacesOf } from '../terrain/rockSurfaces.js'

/** In linear light. */
export interface MeanFinish {
  readonly albedo: Vec3
  readonly emission: Vec3
}

const SAMPLES = 256
/** The R3 sequence (Martin Roberts, 2018), over this many units of texture space. */
const [STEPS, SPAN] = [[0.8191725, 0.6710436, 0.5497005], 23]
/** Stands for an image that is given by its URL. */
const GREY = { width: 1, height: 1, data: Uint8ClampedArray.of(160, 160, 160, 255) }

const known = new WeakMap<object, { readonly inputs: unknown[]; readonly finish: MeanFinish }>()

/** A procedural material's mean colour and glow. */
export function meanFinishOf(values: Readonly<ProceduralMaterialValues>): MeanFinish {
  const [inputs, last] = [Object.values(values), known.get(values)]
  if (last?.inputs.every((input, i) => input === inputs[i])) return last.finish
  const sampleAt = compileMaterial({ ...values, image: typeof values.image === 'string' ? GREY : values.image })
  let [albedo, emission]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
  ]
  for (let i = 0; i < SAMPLES; i++) {
    const { finish } = sampleAt(STEPS.map((step) => SPAN * ((i * step) % 1)) as Vec3)
    const color = toLinear(finish)
    albedo = add(albedo, color, 1 / SAMPLES)
    emission = add(emission, color, finish[6] / SAMPLES)
  }
  known.set(values, { inputs, finish: { albedo, emission } })
  return { albedo, emission }
}

/** How much of a terrain a rock that has a `where` is taken to cover, beside one that has none. */
const PLACED_SHARE = 0.2

/** One finish for all of a terrain. It glows only as much as its dimmest rock, since a vein must not light every cave. */
export function meanFinishOfRocks(kinds: readonly RockValues[], stores: Stores, entity: number): MeanFinish {
  const plain: MeanFinish = { albedo: STONE_ALBEDO, emission: [0, 0, 0] }
  const finishes = surfacesOf(kinds, stores, entity).map(({ material }) =>
    material === STONE ? plain : meanFinishOf(material),
  )
  const weights = kinds.map(({ where }, rock) => (where && rock > 0 ? PLACED_SHARE : 1))
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  if (total === 0) return plain
  return {
    albedo: finishes.reduce<Vec3>((sum, { albedo }, rock) => add(sum, albedo, weights[rock] / total), [0, 0, 0]),
    emission: [0, 1, 2].map((channel) => Math.min(...finishes.map(({ emission }) => emission[channel]))) as Vec3,
  }
}
