import { camerasOf } from '../../babylon/cameras.js'
import type { Fields } from '../../core/schema.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { Store } from '../../ecs/store.js'
import type { Context } from '../context.js'
import type { Ground } from '../ground.js'
import { mixValues } from '../mood/mixValues.js'
import { type CheckedBiome, MOOD_TARGETS } from './contents.js'

/** A mood comes on by 1 − exp(−t / this), and counts as whole or as gone within `SETTLED` of that. */
const [EASE_SECONDS, SETTLED] = [1.2, 0.002]

/** A component that some biome's mood sets. */
interface Target {
  readonly name: (typeof MOOD_TARGETS)[number]
  readonly store: Store<Fields>
  readonly fields: readonly string[]
  /** The entity that the moods lie on, and its values, which are another object once the component is added again. */
  laidOn?: { readonly eid: number; readonly row: object }
}

/** Lays the mood of the camera's biome over the game's own values, and eases from one biome's to the next's. */
export class BiomeMoods {
  private readonly context: Context
  private readonly ground: Ground
  private readonly biomes: readonly CheckedBiome[]
  private readonly targets: readonly Target[]
  private weights?: number[]

  constructor(context: Context, ground: Ground, biomes: readonly CheckedBiome[], life: AbortSignal) {
    this.context = context
    this.ground = ground
    this.biomes = biomes
    this.targets = MOOD_TARGETS.map((name) => ({
      name,
      store: context.stores[name] as unknown as Store<Fields>,
      fields: [...new Set(biomes.flatMap(({ mood }) => Object.keys(mood[name] ?? {})))],
    })).filter(({ fields }) => fields.length > 0)
    onAbort(life, () => {
      for (const target of this.targets) this.lift(target)
    })
  }

  get note(): string | undefined {
    const missing = this.targets.filter(({ laidOn }) => !laidOn).map(({ name }) => name)
    return missing.length > 0 ? `its biomes' moods set ${missing.join(' and ')}, which it lacks: add that` : undefined
  }

  /** An update of no time, as in `whenReady`, finishes the change. */
  update(seconds: number): void {
    const before = this.weights
    const here = this.biomeOfCamera()
    const share = before && seconds > 0 ? -Math.expm1(-seconds / EASE_SECONDS) : 1
    const weights = this.biomes.map(({ name }, i) => {
      const goal = Number(name === here)
      const gap = (goal - (before?.[i] ?? 0)) * (1 - share)
      return Math.abs(gap) < SETTLED ? goal : goal - gap
    })
    const haveChanged = weights.some((weight, i) => weight !== before?.[i])
    this.weights = weights
    for (const target of this.targets) {
      const { name, store, fields, laidOn } = target
      const eid = name === 'Fog' ? ([...store.entities()].at(-1) ?? -1) : this.ground.entity
      const row = store.get(eid)
      if (row === laidOn?.row && !haveChanged) continue
      if (row !== laidOn?.row) this.lift(target)
      if (!row) continue
      target.laidOn = { eid, row }
      for (const field of fields) store.overlay('Biomes', eid, field, (own) => this.mix(target, field, own, weights))
    }
  }

  private biomeOfCamera(): string | undefined {
    const { terrain } = this.ground
    const eye = camerasOf(this.context.scene).at(0)?.computeWorldMatrix().getTranslation().asArray()
    const point = eye ? terrain.space.toTerrain(eye) : terrain.viewers()[0].point
    return point.every(Number.isFinite) ? terrain.caves?.biomeAt(point) : undefined
  }

  /** The weighted mean of the biomes' values. One that leaves the field alone counts with the game's own. */
  private mix({ name, store }: Target, field: string, own: unknown, weights: readonly number[]): unknown {
    let total = 0
    return this.biomes.reduce((mean, { mood }, i) => {
      const value = mood[name]?.[field]
      total += weights[i]
      if (weights[i] === 0) return mean
      return mixValues(store.fields[field], mean, value === undefined ? own : value, weights[i] / total)
    }, own)
  }

  private lift(target: Target): void {
    const { store, fields, laidOn } = target
    if (laidOn) for (const field of fields) store.overlay('Biomes', laidOn.eid, field, undefined)
    target.laidOn = undefined
  }
}
