import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { FieldError, type Vec3 } from '../core/schema.js'
import type { Density } from '../core/terrain/density/density.js'
import { type Box, boxAround, cornersOf } from '../core/terrain/density/field.js'
import { boundedDensity } from '../core/terrain/shape.js'
import { onAbort } from '../ecs/lifetime.js'
import type { Context } from './context.js'
import type { StreamedTerrain } from './terrain/isoTerrain.js'

export interface Terrains {
  get(eid: number): StreamedTerrain | undefined
  resources(): Iterable<[eid: number, terrain: StreamedTerrain]>
}

/** A terrain, as what stands on it sees it. There is one such object for each terrain. */
export class Ground {
  readonly entity: number
  readonly terrain: StreamedTerrain
  readonly node: TransformNode
  private readonly context: Context

  constructor(context: Context, entity: number, terrain: StreamedTerrain) {
    this.context = context
    this.entity = entity
    this.terrain = terrain
    this.node = context.nodes.find(entity) as TransformNode
  }

  /** What a worker needs to know of the rock. */
  get shape(): { density: Density; voxelSize: number } {
    const values = this.context.stores.IsoTerrain.get(this.entity) as NonNullable<
      ReturnType<Context['stores']['IsoTerrain']['get']>
    >
    return { density: boundedDensity(values), voxelSize: values.voxelSize }
  }

  /** It is another object whenever the density or the voxel size has changed. */
  get version(): object {
    return this.terrain.history.deltas
  }

  /** Tells of the box, in the terrain's space, of each edit that is made, undone or redone. */
  onEdit(life: AbortSignal, listener: (box: Box) => void): void {
    const observer = this.terrain.onChange.add(({ min, max }) => {
      const corners = cornersOf(boxAround([min.asArray(), max.asArray()] as Vec3[]))
      listener(boxAround(corners.map(this.terrain.space.toTerrain)))
    })
    onAbort(life, () => observer.remove())
  }
}

const grounds = new WeakMap<StreamedTerrain, Ground>()

/** The terrain of a `terrain` link; or else the entity's own, or the only one. Undefined if the world has none. */
export function groundOf(context: Context, terrains: Terrains, eid: number, link: number | null): Ground | undefined {
  const all = [...terrains.resources()].map(([each]) => each)
  if (link !== null && !all.includes(link))
    throw new FieldError('terrain', `is entity ${link}, which has no IsoTerrain: add one, or set it to null`)
  if (link === null && !all.includes(eid) && all.length > 1)
    throw new FieldError('terrain', `must say which terrain is meant: one of the entities ${all.join(', ')}`)
  const entity = link ?? (all.includes(eid) ? eid : all[0])
  const terrain = terrains.get(entity)
  if (!terrain?.history.deltas) return undefined
  if (!grounds.has(terrain)) grounds.set(terrain, new Ground(context, entity, terrain))
  return grounds.get(terrain)
}
