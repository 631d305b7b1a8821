import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { direction, parseNumber, type Vec3, vector } from '../../core/schema.js'
import { MesoscapeError } from '../../ecs/error.js'
import type { Stores } from '../../ecs/stores.js'
import type { Point } from '../terrain/queries.js'

/** One prop, in the world. */
export interface Prop {
  /** The same in every session and on every machine, while the density, `spacing` and `seed` are. */
  readonly id: number
  /** Where it stands on the ground. */
  readonly position: Vector3
  /** The ground's. */
  readonly normal: Vector3
  readonly size: number
  /** Its built-in shape, or `null` for a model or a prefab. */
  readonly shape: string | null
  /** Its entity, if it is of a prefab. */
  readonly entity: number | undefined
}

export interface PropHit extends Prop {
  readonly distance: number
}

/** The props that are streamed in now. */
export interface Props {
  readonly count: number
  /** Those that stand within `radius` of a point, the nearest first. */
  near(center: Point, radius: number): Prop[]
  /** The first whose bounding box a ray meets. Rock does not stop the ray. */
  raycast(origin: Point, direction: Point, maxDistance?: number): PropHit | null
  /** Removes a prop for good, by adding it to the component's `removed`. It need not be streamed in. */
  remove(id: number): void
}

export interface PropIndex {
  readonly count: number
  setRemoved(ids: readonly number[]): void
  near(center: Vec3, radius: number): PropHit[]
  raycast(origin: Vec3, heading: Vec3, maxDistance: number): PropHit[]
}

const OWNERS = ['Scatter', 'Biomes'] as const

export function propsOf(
  stores: Stores,
  eid: number,
  current: () => Record<(typeof OWNERS)[number], PropIndex | undefined>,
): Props {
  function owners(): (typeof OWNERS)[number][] {
    const present = OWNERS.filter((name) => stores[name].get(eid))
    if (present.length === 0) throw new MesoscapeError(eid, 'Scatter', 'the entity has neither Scatter nor Biomes')
    return present
  }
  const indices = (): PropIndex[] =>
    owners().flatMap((name) => {
      const index = current()[name]
      index?.setRemoved(stores[name].get(eid)?.removed ?? [])
      return index ?? []
    })
  const nearestFirst = (find: (index: PropIndex) => PropHit[]): PropHit[] =>
    indices()
      .flatMap(find)
      .sort((a, b) => a.distance - b.distance)
  owners()
  return {
    get count() {
      return indices().reduce((sum, { count }) => sum + count, 0)
    },
    near(center, radius) {
      const given = [vector().parse(center, 'center'), parseNumber(radius, 'radius', { min: 0 })] as const
      return nearestFirst((index) => index.near(...given)).map(({ distance: _, ...prop }) => prop)
    },
    raycast(origin, heading, maxDistance = Number.POSITIVE_INFINITY) {
      if (maxDistance !== Number.POSITIVE_INFINITY) parseNumber(maxDistance, 'maxDistance', { min: 0 })
      const ray = [vector().parse(origin, 'origin'), direction().parse(heading, 'direction')] as const
      return nearestFirst((index) => index.raycast(...ray, maxDistance))[0] ?? null
    },
    remove(id) {
      parseNumber(id, 'id', { whole: true, min: 0 })
      for (const name of owners()) {
        const removed = stores[name].get(eid)?.removed ?? []
        if (!removed.includes(id)) stores[name].columns.removed[eid] = [...removed, id]
      }
    },
  }
}
