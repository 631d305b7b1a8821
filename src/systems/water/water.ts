import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { WaterValues, waterSchema } from '../../components/water.js'
import type { Vec3 } from '../../core/schema.js'
import { type Box, boxAround, cornersOf } from '../../core/terrain/density/field.js'
import type { Jobs } from '../../ecs/jobs.js'
import { type Resource, System, type Usage } from '../../ecs/system.js'
import type { Context } from '../context.js'
import { groundOf, type Terrains } from '../ground.js'
import { spaceOf } from '../terrain/space.js'
import { Pool, type PoolPlace } from './pool.js'
import { type PoolRenderer, showPool } from './poolRenderer.js'

export function waterSystem(context: Context, terrains: Terrains): System<typeof waterSchema.fields, Water> {
  return new System(context, context.stores.Water, (_eid, life, jobs) => new Water(context, terrains, life, jobs))
}

/** An entity's pool. */
export class Water implements Resource<WaterValues> {
  private readonly context: Context
  private readonly terrains: Terrains
  private readonly entity: number
  private readonly node: TransformNode
  private readonly pool: Pool
  private readonly renderer?: PoolRenderer
  private values!: Readonly<WaterValues>

  constructor(context: Context, terrains: Terrains, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.terrains = terrains
    this.entity = jobs.entity
    this.node = context.nodes.hold(jobs.entity, life)
    this.pool = new Pool(context, jobs, 'fill', life)
    this.renderer = showPool(context, this.pool, life)
  }

  apply(values: Readonly<WaterValues>): void {
    this.values = { ...values }
  }

  tick(): void {
    try {
      this.pool.isEnabled = this.node.isEnabled()
      this.pool.follow(this.values, this.place())
    } catch (cause) {
      this.pool.isEnabled = false
      throw cause
    }
  }

  isReady(): boolean {
    return this.renderer?.isReady() ?? true
  }

  measure(): Usage {
    return { resources: [this.renderer], note: this.pool.note }
  }

  private place(): PoolPlace {
    const { node, values } = this
    const [width, depth, length] = values.size
    const own: Box = [
      [-width / 2, width / 2],
      [-depth, 0],
      [-length / 2, length / 2],
    ]
    const ground = groundOf(this.context, this.terrains, this.entity, values.terrain)
    if (!ground) return { node, source: [0, 0, 0], box: own }
    const [{ toWorld }, { toTerrain }] = [node, ground.node].map((each) => spaceOf(each.computeWorldMatrix()))
    const inTerrain = (point: Vec3): Vec3 => toTerrain(toWorld(point))
    const source = inTerrain([0, 0, 0])
    const box = boxAround(cornersOf(own).map(inTerrain))
    return { node: ground.node, ground, source, box: box.with(1, [box[1][0], source[1]]) }
  }
}
