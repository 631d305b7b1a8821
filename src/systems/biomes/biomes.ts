import type { BiomesValues, biomesSchema } from '../../components/biomes.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import { type Resource, System, type Usage } from '../../ecs/system.js'
import type { Context } from '../context.js'
import { type Ground, groundOf, type Terrains } from '../ground.js'
import { Scenery } from '../scatter/scenery.js'
import { sow } from './biomeGrowth.js'
import { BiomeMoods } from './biomeMoods.js'
import { BiomePools } from './biomePools.js'
import { type CheckedBiome, checkBiomes } from './contents.js'

type Part = 'props' | 'growth' | 'water' | 'mood'

export function biomesSystem(context: Context, terrains: Terrains): System<typeof biomesSchema.fields, Biomes> {
  return new System(context, context.stores.Biomes, (_eid, life, jobs) => new Biomes(context, terrains, life, jobs))
}

/** The props, the growth, the water and the moods of a terrain's biomes. */
export class Biomes implements Resource<BiomesValues> {
  scenery?: Scenery
  private growth?: number[]
  private pools?: BiomePools
  private moods?: BiomeMoods
  private readonly context: Context
  private readonly terrains: Terrains
  private readonly jobs: Jobs
  private readonly lives = new Map<Part, AbortController>()
  private values!: Readonly<BiomesValues>
  private checked?: { readonly shape: object; readonly seed: number; readonly biomes: readonly CheckedBiome[] }

  constructor(context: Context, terrains: Terrains, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.terrains = terrains
    this.jobs = jobs
    onAbort(life, () => this.clear())
  }

  apply(values: Readonly<BiomesValues>): void {
    this.values = values
  }

  tick(seconds: number): void {
    const { context, jobs, values } = this
    const ground = this.terrains.get(jobs.entity) && groundOf(context, this.terrains, jobs.entity, null)
    if (ground?.shape !== this.checked?.shape || values.seed !== this.checked?.seed) this.clear()
    if (!ground) throw new Error('it needs an IsoTerrain on the same entity, whose density has the biomes')
    this.checked ??= {
      shape: ground.shape,
      seed: values.seed,
      biomes: checkBiomes(ground, context.stores, values.seed),
    }
    this.switchParts(ground, this.checked.biomes)
    this.moods?.update(seconds)
    this.scenery?.setRemoved(values.removed)
    this.scenery?.update(seconds)
    this.pools?.update()
  }

  isReady(): boolean {
    return [this.scenery, this.pools?.renderer].map((part) => part?.isReady() ?? true).every(Boolean)
  }

  measure(): Usage {
    return { resources: [this.scenery, this.pools?.renderer], note: this.moods?.note }
  }

  private switchParts(ground: Ground, biomes: readonly CheckedBiome[]): void {
    const { context, jobs, values } = this
    const kinds = biomes.flatMap(({ props }) => props)
    this.scenery = this.keep(
      'props',
      values.props && kinds.length > 0,
      this.scenery,
      (life) => new Scenery(context, { ground, jobs, life }, kinds),
    )
    this.growth = this.keep('growth', values.growth, this.growth, (life) =>
      sow(
        context,
        biomes.flatMap(({ growth }) => growth),
        life,
      ),
    )
    this.pools = this.keep(
      'water',
      values.water && biomes.some(({ water }) => water),
      this.pools,
      (life) => new BiomePools(context, { ground, jobs, life }, biomes, values.seed),
    )
    this.moods = this.keep('mood', values.mood, this.moods, (life) => new BiomeMoods(context, ground, biomes, life))
  }

  /** A part as it is, or made or freed if it has just been turned on or off. */
  private keep<T>(part: Part, isOn: boolean, present: T | undefined, make: (life: AbortSignal) => T): T | undefined {
    if (isOn && present) return present
    this.lives.get(part)?.abort()
    if (!isOn) return undefined
    const life = new AbortController()
    this.lives.set(part, life)
    return make(life.signal)
  }

  private clear(): void {
    for (const life of this.lives.values()) life.abort()
    this.checked = this.scenery = this.growth = this.pools = this.moods = undefined
  }
}
