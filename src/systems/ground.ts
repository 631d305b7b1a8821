import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { FieldError, mismatch, type Vec3 } from '../core/schema.js'
import { type Box, boxAround, cornersOf } from '../core/terrain/density/field.js'
import { add, length } from '../core/vector.js'
import { NotYet } from '../ecs/jobs.js'
import { onAbort } from '../ecs/lifetime.js'
import type { Context } from './context.js'
import type { BaseShape, StreamedTerrain } from './terrain/isoTerrain.js'

/**
 * Added to the rank of the jobs for what stands on a terrain. A layout shows only once all its chunks are built, so near
 * props must not keep far chunks waiting.
 */
export const AFTER_ROCK = 1e6

export interface Terrains {
  get(eid: number): StreamedTerrain | undefined
  resources(): Iterable<[eid: number, terrain: StreamedTerrain]>
}

export interface Viewer {
  readonly point: Vec3
  readonly reach: number
}

/** Whether any viewer has come, gone, changed its reach, or moved by more than `slack`. */
export function haveMoved(before: readonly Viewer[] | undefined, now: readonly Viewer[], slack: number): boolean {
  return (
    before?.length !== now.length ||
    now.some(({ point, reach }, i) => reach !== before[i].reach || length(add(point, before[i].point, -1)) > slack)
  )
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

  get shape(): BaseShape {
    return this.terrain.shape as BaseShape
  }

  /** The viewers in the terrain's space, each with `reach` or as much of it as is meshed. */
  viewers(reach: number): Viewer[] {
    const isWhole = Boolean(this.context.stores.IsoTerrain.get(this.entity)?.bounds)
    return this.terrain
      .viewers()
      .filter(({ point }) => Number.isFinite(length(point)))
      .map((viewer) => ({ point: viewer.point, reach: isWhole ? reach : Math.min(reach, viewer.reach) }))
  }

  /** Throws about a rock or a biome that the terrain does not have. `path` comes before the field's name. */
  requireKnown(given: Readonly<Record<'rocks' | 'biomes', readonly string[]>>, path: string): void {
    const { caves } = this.terrain
    if (given.biomes.length > 0 && !caves)
      throw new FieldError(`${path}biomes`, 'is set, but only densities.caverns has biomes')
    const known = { rocks: this.shape.rocks.names, biomes: caves?.biomes.map(({ name }) => name) ?? [] }
    for (const field of ['rocks', 'biomes'] as const) {
      const i = given[field].findIndex((name) => !known[field].includes(name))
      const choices = known[field].map((each) => `'${each}'`).join(', ')
      if (i >= 0) throw mismatch(`${path}${field}[${i}]`, `one of ${choices}`, given[field][i])
    }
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
export function groundOf(
  context: Context,
  terrains: Terrains,
  eid: number,
  link: number | null,
  path = 'terrain',
): Ground | undefined {
  const all = [...terrains.resources()].map(([each]) => each)
  if (link !== null && !all.includes(link))
    throw new FieldError(path, `is entity ${link}, which has no IsoTerrain: add one, or set it to null`)
  if (link === null && !all.includes(eid) && all.length > 1)
    throw new FieldError(path, `must say which terrain is meant: one of the entities ${all.join(', ')}`)
  const entity = link ?? (all.includes(eid) ? eid : all[0])
  const terrain = terrains.get(entity)
  if (terrain?.isWaiting) throw new NotYet()
  if (!terrain?.shape) return undefined
  if (!grounds.has(terrain)) grounds.set(terrain, new Ground(context, entity, terrain))
  return grounds.get(terrain)
}
