import { addComponent, entityExists, hasComponent, Prefab, removeComponent, set } from 'bitecs'
import type { Fields } from '../core/schema.js'
import { parseSome } from '../core/schema.js'
import type { Edit } from '../core/terrain/edits/edits.js'
import type { Inspection } from '../ecs/inspection.js'
import { inspections } from '../ecs/inspection.js'
import type { Store } from '../ecs/store.js'
import type { Components } from '../ecs/stores.js'
import { listStores } from '../ecs/stores.js'
import type { Mesoscape } from '../mesoscape.js'
import type { Terrain } from '../systems/terrain/queries.js'

export type ComponentName = keyof Components
export type Values = Record<string, unknown>

interface Step {
  /** Consecutive steps with the same key in one gesture, such as a drag, merge into one step. */
  readonly key?: string
  readonly undo: () => void
  redo: () => void
}

const MOST_STEPS = 500

/** Changes to a world that can be undone. */
export class Editing {
  readonly meso: Mesoscape
  readonly inspection: Inspection
  private readonly done: Step[][] = []
  private undone: Step[][] = []
  private isGestureOpen = false

  constructor(meso: Mesoscape) {
    const inspection = inspections.get(meso)
    if (!inspection) throw new TypeError('The panel takes what createMesoscape returns')
    this.meso = meso
    this.inspection = inspection
  }

  get stores(): Store<Fields>[] {
    return listStores(this.inspection.stores)
  }

  entities(): number[] {
    return [...new Set(this.stores.flatMap((store) => [...store.entities()]))].sort((a, b) => a - b)
  }

  /** The entities that have a terrain, which prefabs do not. */
  terrains(): number[] {
    return [...this.inspection.stores.IsoTerrain.entities()].filter(
      (eid) => !hasComponent(this.meso.world, eid, Prefab),
    )
  }

  componentsOf(eid: number): ComponentName[] {
    return this.stores.filter((store) => store.get(eid)).map(({ name }) => name as ComponentName)
  }

  valuesOf(eid: number, name: ComponentName): Readonly<Values> | undefined {
    return this.inspection.stores[name].own(eid)
  }

  /** Ends the current undo group, so that the next change is undone separately. */
  endGesture(): void {
    this.isGestureOpen = false
  }

  /** Sets some fields, and adds the component if need be. With `null`, removes it. */
  write(eid: number, name: ComponentName, values: object | null): void {
    const checked = values && parseSome(this.inspection.stores[name].fields, values, name)
    const undo = this.captureState(eid, name, values && Object.keys(values))
    const redo = (): boolean => this.put(eid, name, checked)
    redo()
    this.record({ key: values ? `${eid} ${name} ${Object.keys(values)}` : undefined, undo, redo })
  }

  /** Records the creation of entities that were added elsewhere, so that undo removes their components. */
  adopt(ids: readonly number[]): void {
    for (const eid of ids) {
      for (const name of this.componentsOf(eid))
        this.record({ undo: () => this.put(eid, name, null), redo: this.captureState(eid, name, null) })
    }
  }

  editTerrain(eid: number, make: (terrain: Terrain) => Edit): void {
    const withTerrain = (use: (terrain: Terrain) => unknown) => (): unknown =>
      this.valuesOf(eid, 'IsoTerrain') && use(this.meso.terrain(eid))
    const edit = make(this.meso.terrain(eid))
    this.record({ undo: withTerrain((terrain) => terrain.undo()), redo: withTerrain((terrain) => terrain.apply(edit)) })
  }

  undo(): boolean {
    const steps = this.done.pop()
    for (const step of steps?.toReversed() ?? []) step.undo()
    this.endGesture()
    return steps !== undefined && this.undone.push(steps) > 0
  }

  redo(): boolean {
    const steps = this.undone.pop()
    for (const step of steps ?? []) step.redo()
    this.endGesture()
    return steps !== undefined && this.done.push(steps) > 0
  }

  private record(step: Step): void {
    if (!this.isGestureOpen && this.done.push([]) > MOST_STEPS) this.done.shift()
    this.isGestureOpen = true
    this.undone = []
    const gesture = this.done[this.done.length - 1]
    const last = gesture.at(-1)
    if (step.key && last?.key === step.key) last.redo = step.redo
    else gesture.push(step)
  }

  /** Returns a function that restores some fields, or with `null` the whole component, to their current values. */
  private captureState(eid: number, name: ComponentName, fields: readonly string[] | null): () => void {
    const now = this.valuesOf(eid, name)
    const values = now && (fields ? Object.fromEntries(fields.map((field) => [field, now[field]])) : { ...now })
    const edits = now && !fields && name === 'IsoTerrain' ? this.meso.terrain(eid).edits : []
    return () => {
      if (this.put(eid, name, values ?? null) && edits.length > 0) this.meso.terrain(eid).apply(edits)
    }
  }

  /** The entity itself is never removed: it may be the game's, and its id must stay good for undoing. */
  private put(eid: number, name: ComponentName, values: object | null): boolean {
    const { world } = this.meso
    const { columns } = this.inspection.stores[name]
    if (!entityExists(world, eid)) return false
    if (values) addComponent(world, eid, set(columns, values))
    else removeComponent(world, eid, columns)
    return true
  }
}
