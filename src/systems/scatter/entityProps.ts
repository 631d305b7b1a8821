import { Matrix, Quaternion, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { addComponent, addEntity, IsA, Not, observe, onRemove, removeEntity, set } from 'bitecs'
import { onAbort } from '../../ecs/lifetime.js'
import type { Context } from '../context.js'
import type { Ground } from '../ground.js'
import { spaceOf } from '../terrain/space.js'
import { footOf, type PropLayer, type PropTile } from './propLayer.js'

/** The most entities that are made, and that are removed, in one frame. */
const MOST_PER_FRAME = 24
/** An entity stays until it is this share of the reach beyond it, so that pacing to and fro does not make it anew. */
const HYSTERESIS = 0.1

export interface PrefabUse {
  readonly prefab: number
  /** Called when the game removes the entity of a prop. */
  onRemoved(id: number): void
}

/** Shows a layer as entities that inherit from a prefab. */
export class EntityProps {
  /** By the prop's id. */
  readonly entities = new Map<number, number>()
  private readonly context: Context
  private readonly ground: Ground
  private readonly layer: PropLayer
  private readonly prefab: number
  private readonly ids = new Map<number, number>()
  private coming: [tile: PropTile, i: number][] = []
  private going: number[] = []
  private plannedVersion = -1

  constructor(context: Context, ground: Ground, layer: PropLayer, use: PrefabUse, life: AbortSignal) {
    this.context = context
    this.ground = ground
    this.layer = layer
    this.prefab = use.prefab
    // No entity has this tag, so the query loses an entity only when the world does.
    const stopWatching = observe(context.world, onRemove(Not({})), (eid) => {
      const id = this.ids.get(eid)
      if (id === undefined) return
      this.forget(id)
      use.onRemoved(id)
    })
    onAbort(life, () => {
      stopWatching()
      for (const id of [...this.entities.keys()]) this.despawn(id)
    })
  }

  /** With `isAtOnce` it does all that is to do, however much that is. */
  update(isAtOnce: boolean): void {
    if (this.plannedVersion !== this.layer.version) this.plan()
    const most = isAtOnce ? Number.POSITIVE_INFINITY : MOST_PER_FRAME
    for (const id of this.going.splice(0, most)) this.despawn(id)
    for (const [tile, i] of this.coming.splice(0, most)) this.spawn(tile, i)
  }

  isReady(): boolean {
    return this.plannedVersion === this.layer.version && this.coming.length + this.going.length === 0
  }

  private plan(): void {
    const { layer, entities } = this
    const kept = new Set<number>()
    layer.visit(({ ids }, i) => kept.add(ids[i]), HYSTERESIS * (layer.viewers[0]?.reach ?? 0))
    this.plannedVersion = layer.version
    this.going = [...entities.keys()].filter((id) => !kept.has(id))
    this.coming = []
    layer.visit((tile, i) => entities.has(tile.ids[i]) || this.coming.push([tile, i]))
  }

  private spawn(tile: PropTile, i: number): void {
    const { world, stores, streamed } = this.context
    const worldFromTerrain = this.ground.node.getWorldMatrix()
    const [scale, rotation] = [new Vector3(), new Quaternion()]
    Matrix.FromArray(tile.matrices, 16 * i)
      .multiply(worldFromTerrain)
      .decompose(scale, rotation)
    const eid = addEntity(world)
    streamed.add(eid)
    this.entities.set(tile.ids[i], eid)
    this.ids.set(eid, tile.ids[i])
    addComponent(world, eid, IsA(this.prefab))
    const position = spaceOf(worldFromTerrain).toWorld(footOf(tile, i))
    const own = Vector3.FromArray(stores.Transform.get(this.prefab)?.scale ?? [1, 1, 1])
    addComponent(world, eid, set(stores.Transform.columns, { position, rotation, scale: scale.multiply(own) }))
  }

  private despawn(id: number): void {
    const eid = this.forget(id)
    if (eid !== undefined) removeEntity(this.context.world, eid)
  }

  private forget(id: number): number | undefined {
    const eid = this.entities.get(id)
    if (eid === undefined) return undefined
    this.entities.delete(id)
    this.ids.delete(eid)
    this.context.streamed.delete(eid)
    return eid
  }
}
