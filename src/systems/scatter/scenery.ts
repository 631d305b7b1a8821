import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { groupBy } from '../../core/collections.js'
import type { PropRule } from '../../core/props/propTile.js'
import type { Vec3 } from '../../core/schema.js'
import { add, dot, length, normalized, scaled } from '../../core/vector.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import { GROW_SECONDS } from '../../materials/props/uniforms.js'
import type { Context } from '../context.js'
import type { Ground } from '../ground.js'
import { EntityProps } from './entityProps.js'
import { InstancedProps } from './instancedProps.js'
import { footOf, PropLayer, type PropTile, sizeOf } from './propLayer.js'
import { modelMeshes, shapeMeshes } from './propMeshes.js'
import type { PropEntry } from './propRule.js'
import { PropStream } from './propStream.js'
import type { PropHit, PropIndex } from './props.js'
import { type Turns, turnsOf } from './turns.js'

/** What a ray can meet of a prefab's entity, in the prop's own space. */
const ENTITY_BOUNDS = { min: { x: -0.5, y: 0, z: -0.5 }, max: { x: 0.5, y: 1, z: 0.5 } }

export interface SceneryParts {
  readonly ground: Ground
  readonly jobs: Jobs
  readonly life: AbortSignal
  /** Called when the game removes the entity of a prop. */
  onRemoved?(id: number): void
}

interface Kind {
  entry: PropEntry
  readonly layer: PropLayer
  instances?: InstancedProps
  entities?: EntityProps
}

/** Some kinds of prop on one terrain, as it is now: it streams them, shows them, and answers for them. */
export class Scenery implements PropIndex {
  private readonly ground: Ground
  private readonly kinds: readonly Kind[]
  private readonly streams: readonly PropStream[]
  private removed?: readonly number[]
  private readonly turns: Turns

  constructor(context: Context, parts: SceneryParts, kinds: readonly { entry: PropEntry; rule: PropRule }[]) {
    const { ground, life } = parts
    this.ground = ground
    this.turns = turnsOf(context.clock)
    this.kinds = kinds.map(({ entry, rule }) => ({ entry, layer: new PropLayer(rule, ground.terrain.history) }))
    this.streams = Array.from(
      groupBy(this.kinds, ({ entry }) => entry.viewDistance),
      ([reach, alike]) =>
        new PropStream(
          { ...parts, pool: context.pool },
          alike.map(({ layer }) => layer),
          reach,
        ),
    )
    for (const [i, kind] of this.kinds.entries()) show(context, parts, kind, `meshes ${i}`)
    ground.onEdit(life, (box) => {
      for (const { layer } of this.kinds) layer.edited(box)
    })
  }

  get count(): number {
    let count = 0
    for (const { layer } of this.kinds) layer.visit(() => count++)
    return count
  }

  get bytes(): number {
    return this.kinds.reduce((sum, { instances }) => sum + (instances?.bytes ?? 0), 0)
  }

  /** Takes new values of the first kind that leave its rule and its meshes as they are. */
  restyle(entry: PropEntry): void {
    this.kinds[0].entry = entry
    this.kinds[0].instances?.restyle(entry)
  }

  setRemoved(ids: readonly number[]): void {
    if (ids === this.removed) return
    const removed = new Set(ids)
    this.removed = ids
    for (const { layer } of this.kinds) layer.setRemoved(removed)
  }

  /** An update of no time, as in `whenReady`, finishes all that is otherwise spread over frames. */
  update(seconds: number): void {
    const mayStep = (asker: object): boolean => seconds === 0 || this.turns.take(asker)
    const viewers = new Map(this.streams.map((stream) => [stream.viewDistance, stream.update(mayStep)]))
    for (const { entry, layer, instances, entities } of this.kinds) {
      layer.seconds += seconds || GROW_SECONDS
      instances?.update(mayStep, viewers.get(entry.viewDistance) ?? [])
      entities?.update(seconds === 0)
    }
  }

  isReady(): boolean {
    return this.kinds.map(({ instances, entities }) => (instances ?? entities)?.isReady() ?? true).every(Boolean)
  }

  near(center: Vec3, radius: number): PropHit[] {
    const { toWorld } = this.ground.terrain.space
    return this.find((_kind, tile, i) => length(add(toWorld(footOf(tile, i)), center, -1)), radius)
  }

  raycast(origin: Vec3, heading: Vec3, maxDistance: number): PropHit[] {
    const { toTerrain } = this.ground.terrain.space
    const start = toTerrain(origin)
    const step = add(toTerrain(add(origin, normalized(heading))), start, -1)
    return this.find(({ instances }, tile, i) => {
      const { min, max } = instances?.boundsOf(tile, i) ?? ENTITY_BOUNDS
      const { matrices } = tile
      const [offset, squared] = [add(start, footOf(tile, i), -1), sizeOf(tile, i) ** 2]
      let [enter, leave] = [0, Number.POSITIVE_INFINITY]
      for (let row = 0; row < 3 && enter <= leave; row++) {
        const [at, name] = [16 * i + 4 * row, 'xyz'[row] as 'x']
        const axis = scaled([matrices[at], matrices[at + 1], matrices[at + 2]], 1 / squared)
        const [from, rate] = [dot(axis, offset), dot(axis, step)]
        const [a, b] = [(min[name] - from) / rate, (max[name] - from) / rate]
        enter = Math.max(enter, Math.min(a, b))
        leave = Math.min(leave, Math.max(a, b))
      }
      return enter <= leave && Number.isFinite(enter) ? enter : Number.NaN
    }, maxDistance)
  }

  private find(distanceOf: (kind: Kind, tile: PropTile, i: number) => number, most: number): PropHit[] {
    const { toWorld } = this.ground.terrain.space
    const found: PropHit[] = []
    for (const kind of this.kinds) {
      const { entry, layer, entities } = kind
      layer.visit((tile, i) => {
        const distance = distanceOf(kind, tile, i)
        if (!(distance <= most)) return
        const [id, foot] = [tile.ids[i], footOf(tile, i)]
        const position = new Vector3(...toWorld(foot))
        const normal = new Vector3(...toWorld(add(foot, [...tile.traits.subarray(4 * i, 4 * i + 3)] as Vec3)))
        const scale = normal.subtractInPlace(position).length()
        found.push({
          ...{ id, position, distance, normal: normal.normalize(), size: scale * sizeOf(tile, i) },
          shape: entities || entry.model ? null : entry.shape,
          entity: entities?.entities.get(id),
        })
      })
    }
    return found
  }
}

function show(context: Context, parts: SceneryParts, kind: Kind, slot: string): void {
  const { ground, jobs, life, onRemoved = () => {} } = parts
  const { model, shape, size, prefab = null } = kind.entry
  if (prefab !== null) {
    kind.entities = new EntityProps(context, ground, kind.layer, { prefab, onRemoved }, life)
    return
  }
  onAbort(life, () => jobs.clear(slot))
  jobs.start(
    slot,
    (own) => (model ? modelMeshes(model, size !== null, context.scene, own) : shapeMeshes(shape, context.scene, own)),
    (meshes, own) => {
      for (const mesh of meshes.variants.flat()) context.nodes.makers.set(mesh, () => jobs.entity)
      kind.instances = new InstancedProps(context, ground, kind.layer, meshes, own)
      kind.instances.restyle(kind.entry)
    },
  )
}
