import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { camerasOf } from '../../babylon/cameras.js'
import type { Field, Fields, ValuesOf } from '../../core/schema.js'
import { FieldError } from '../../core/schema.js'
import type { Store } from '../../ecs/store.js'
import type { Stores } from '../../ecs/stores.js'
import { type Resource, System } from '../../ecs/system.js'
import type { Context } from '../context.js'
import { mixValues } from './mixValues.js'
import { volumeOf, weightAt } from './zoneWeight.js'

type ZoneFields = Stores['MoodZone']['fields']
type ZoneValues = Readonly<ValuesOf<ZoneFields>>

/** One field of one entity, and the value that a mood gives it. */
interface Setting {
  readonly key: string
  readonly store: Store<Fields>
  readonly eid: number
  readonly field: string
  readonly value: unknown
}

/** The settings of one field from all the zones that a viewer is in, from the lowest zone to the highest. */
interface Stack {
  /** The component's values. They are another object once the component has been removed and added again. */
  readonly row: object
  readonly layers: { readonly setting: Setting; readonly weight: number }[]
}

class Zone implements Resource<ZoneValues> {
  values!: ZoneValues
  settings: Setting[] = []
  weight = 0
  volume = 0
  private readonly context: Context
  private readonly node: TransformNode
  /** The settings whose component has never been there. One that was there and has left is no fault. */
  private unmatched: Setting[] = []

  constructor(context: Context, node: TransformNode) {
    this.context = context
    this.node = node
  }

  apply(values: ZoneValues, changed: ReadonlySet<keyof ZoneValues>): void {
    this.values = values
    if (!changed.has('mood')) return
    const matched = new Set(this.settings.filter((each) => !this.unmatched.includes(each)).map(({ key }) => key))
    this.settings = settingsOf(values.mood, this.context.stores)
    this.unmatched = this.settings.filter(({ key }) => !matched.has(key))
  }

  tick(): void {
    const { values, node } = this
    const worldFromZone = node.computeWorldMatrix()
    const viewers = node.isEnabled() ? this.viewers() : []
    this.weight = Math.max(0, ...viewers.map((point) => weightAt(point, values, worldFromZone)))
    this.volume = volumeOf(values, worldFromZone)
    if (this.unmatched.length === 0) return
    this.unmatched = this.unmatched.filter(({ store, eid }) => !store.get(eid))
    for (const { store, eid } of this.unmatched)
      throw new FieldError(`mood.${eid}.${store.name}`, `has nothing to act on: add ${store.name} to entity ${eid}`)
  }

  private viewers(): Vector3[] {
    const { scene, nodes } = this.context
    const chosen = this.values.viewers.flatMap((eid) => nodes.find(eid) ?? [])
    return (chosen.length > 0 ? chosen : camerasOf(scene).slice(0, 1)).map((node) =>
      node.computeWorldMatrix().getTranslation(),
    )
  }
}

/** Lays the moods of the zones that a viewer is in over the game's own values, which stay as they are. */
export class MoodZoneSystem extends System<ZoneFields, Zone> {
  private readonly onBlended: () => void
  private stacks = new Map<string, Stack>()

  /** `onBlended` is called after the moods are laid on, for the systems that have already run in that update. */
  constructor(context: Context, onBlended: () => void) {
    super(context, context.stores.MoodZone, (eid, life) => new Zone(context, context.nodes.hold(eid, life)))
    this.onBlended = onBlended
  }

  override update(seconds: number): void {
    super.update(seconds)
    const [before, stacks] = [this.stacks, this.stack()]
    this.stacks = stacks
    for (const [key, { layers }] of before) {
      const { store, eid, field } = layers[0].setting
      if (!stacks.has(key)) store.overlay('MoodZone', eid, field, undefined)
    }
    for (const [key, stack] of stacks) {
      const { store, eid, field } = stack.layers[0].setting
      if (!isSame(stack, before.get(key)))
        store.overlay('MoodZone', eid, field, (own) => blend(store.fields[field], own, stack))
    }
    this.onBlended()
  }

  private stack(): Map<string, Stack> {
    const entered = [...this.resources()].filter(([, { weight }]) => weight > 0)
    entered.sort(([i, a], [k, b]) => a.values.priority - b.values.priority || b.volume - a.volume || i - k)
    const stacks = new Map<string, Stack>()
    for (const [, { settings, weight }] of entered) {
      for (const setting of settings) {
        const row = setting.store.get(setting.eid)
        if (!row) continue
        const stack = stacks.get(setting.key) ?? { row, layers: [] }
        stack.layers.push({ setting, weight })
        stacks.set(setting.key, stack)
      }
    }
    return stacks
  }
}

function settingsOf(mood: ZoneValues['mood'], stores: Stores): Setting[] {
  return Object.entries(mood).flatMap(([eid, components]) =>
    Object.entries(components).flatMap(([name, values]) =>
      Object.entries(values).map(([field, value]) => ({
        key: `${eid} ${name} ${field}`,
        store: stores[name as keyof Stores] as unknown as Store<Fields>,
        eid: Number(eid),
        field,
        value,
      })),
    ),
  )
}

function isSame({ row, layers }: Stack, other: Stack | undefined): boolean {
  return (
    row === other?.row &&
    layers.length === other.layers.length &&
    layers.every(({ setting, weight }, i) => setting === other.layers[i].setting && weight === other.layers[i].weight)
  )
}

function blend(field: Field<unknown>, own: unknown, { layers }: Stack): unknown {
  return layers.reduce((below, { setting: { value }, weight }) => mixValues(field, below, value, weight), own)
}
