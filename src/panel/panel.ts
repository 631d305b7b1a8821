import { addEntity } from 'bitecs'
import { type FolderApi, Pane } from 'tweakpane'
import type { Density } from '../core/terrain/density/density.js'
import type { Components } from '../ecs/stores.js'
import type { Mesoscape } from '../mesoscape.js'
import * as hypertextures from '../presets/hypertextures.js'
import * as materials from '../presets/materials.js'
import { BRUSHES, listenToBrush } from './brushes.js'
import { addBudgetControls } from './budgetControls.js'
import { addFields } from './controls.js'
import type { ComponentName, Values } from './editing.js'
import { Editing } from './editing.js'
import { Form } from './form.js'
import { Gizmos } from './gizmos.js'
import { addRoomMap } from './roomMap.js'

export interface PanelOptions {
  /** The element to mount the panel in. By default the panel floats at the top right of the page. */
  container?: HTMLElement
}

/** Values by component. `null` removes one. */
export type Parts = { [N in keyof Components]?: object | null }

export interface Panel {
  readonly element: HTMLElement
  /** The entity whose controls show. */
  selected: number | undefined
  /** Sets an entity's components as one step that can be undone. */
  edit(eid: number, parts: Parts): void
  /** Records the creation of entities, such as those that `meso.load` returns, as one step that can be undone. */
  adopt(
    ids: readonly number[],
    options?: { /** Entities that lose their components in the same step. */ replacing?: readonly number[] },
  ): void
  /** `undo` and `redo` return false if there was nothing to undo or redo. */
  undo(): boolean
  redo(): boolean
  dispose(): void
}

const REFRESH_MS = 250
const MOST_LISTED = 500
const GIZMOS = ['move', 'turn', 'scale']
const PRESETS: Partial<Record<ComponentName, Record<string, object>>> = {
  ProceduralMaterial: materials,
  Hypertexture: hypertextures,
}

/** Mounts controls for every entity of a world, and for its budget. */
export function mountPanel(meso: Mesoscape, { container }: PanelOptions = {}): Panel {
  const editing = new Editing(meso)
  const host = container ?? createFloatingBox()
  const pane = new Pane({ container: host, title: 'Mesoscape' })
  // Tweakpane's own layout leaves too little room for our labels.
  pane.element.style.setProperty('--tp-blade-value-width', '56%')
  const alert = Object.assign(document.createElement('p'), { role: 'alert', hidden: true })
  alert.style.cssText =
    'position: sticky; bottom: 0; margin: 0; padding: 8px; background: #6d1a14; color: #fff; overflow-wrap: anywhere'
  pane.element.append(alert)
  const report = (message: string): void => void Object.assign(alert, { textContent: message, hidden: !message })

  const state = {
    selected: editing.entities().at(0),
    tool: 'none',
    isOnTexture: false,
    radius: 1.5,
    rock: '',
    strength: 1,
  }
  const form = new Form(pane, fill, report)
  const act = (action: () => void): void => form.act(action)
  let gizmos: Gizmos | undefined
  form.survey = () => editing.inspection.surveyOf(state.selected ?? -1)

  function fill(root: FolderApi): void {
    const eid = form.watch(() => (editing.componentsOf(state.selected ?? -1).length > 0 ? state.selected : undefined))
    addEntityList(form, root, editing, state)
    addTools(root, eid)
    if (eid !== undefined) addComponents(form, root, editing, eid)
    addBudgetControls(form, form.folder(root, 'Budget and stats', 'budget', true), meso, () => state.selected)
    form.button(root, 'Undo', () => editing.undo())
    form.button(root, 'Redo', () => editing.redo())
  }

  function addTools(root: FolderApi, eid: number | undefined): void {
    const control = <K extends keyof typeof state>(label: string, key: K, params = {}): unknown =>
      form.bind(
        root,
        label,
        () => state[key],
        (value) => Object.assign(state, { [key]: value }),
        params,
      )
    const [tool, isOnTexture] = [form.watch(() => state.tool), form.watch(() => state.isOnTexture)]
    control('tool', 'tool', { options: ['none', ...GIZMOS, ...BRUSHES].map((value) => ({ text: value, value })) })
    if (GIZMOS.includes(tool)) {
      control('on the texture', 'isOnTexture')
      gizmos ??= new Gizmos(editing, act)
    } else if (tool !== 'none') control('brush radius', 'radius', { min: 0.2, max: 10 })
    if (tool === 'mine') control('strength', 'strength', { min: 0, max: 10 })
    if (tool === 'paint' || tool === 'fill') {
      const namesOf = (): string[] => editing.terrains().flatMap((each) => meso.terrain(each).rockNames)
      const names: string[] = JSON.parse(form.watch(() => JSON.stringify([...new Set(namesOf())])))
      if (!names.includes(state.rock)) state.rock = ''
      control('rock', 'rock', { options: ['', ...names].map((value) => ({ text: value || '…', value })) })
    }
    gizmos?.show(GIZMOS.includes(tool) ? eid : undefined, tool, isOnTexture)
  }

  const life = new AbortController()
  for (const type of ['pointerdown', 'keydown', 'change'])
    window.addEventListener(type, () => editing.endGesture(), { capture: true, signal: life.signal })
  const stopBrush = listenToBrush(
    editing,
    () => BRUSHES.filter((verb) => verb === state.tool).map((verb) => ({ ...state, verb }))[0],
    act,
  )
  const timer = setInterval(() => pane.expanded && form.refresh(), REFRESH_MS)
  const disposal = meso.scene.onDisposeObservable.add(dispose)
  form.refresh()

  function dispose(): void {
    if (life.signal.aborted) return
    life.abort()
    clearInterval(timer)
    stopBrush()
    disposal.remove(true)
    gizmos?.dispose()
    pane.dispose()
    if (!container) host.remove()
  }

  function asStep<T>(change: () => T): T {
    editing.endGesture()
    try {
      return change()
    } finally {
      editing.endGesture()
      form.refresh()
    }
  }

  return {
    element: pane.element,
    get selected() {
      return state.selected
    },
    set selected(selected) {
      asStep(() => Object.assign(state, { selected }))
    },
    edit: (eid, parts) =>
      asStep(() => {
        for (const [name, values] of Object.entries(parts)) editing.write(eid, name as ComponentName, values)
      }),
    adopt: (ids, { replacing = [] } = {}) =>
      asStep(() => {
        for (const eid of replacing) for (const name of editing.componentsOf(eid)) editing.write(eid, name, null)
        editing.adopt(ids)
      }),
    undo: () => asStep(() => editing.undo()),
    redo: () => asStep(() => editing.redo()),
    dispose,
  }
}

function createFloatingBox(): HTMLElement {
  const box = document.body.appendChild(document.createElement('div'))
  box.style.cssText =
    'position: fixed; top: 8px; right: 8px; width: min(330px, 100vw - 16px); max-height: calc(100dvh - 16px); overflow-y: auto; z-index: 1000'
  return box
}

function addEntityList(form: Form, root: FolderApi, editing: Editing, state: { selected?: number }): void {
  const list = (): { text: string; value: number }[] =>
    editing
      .entities()
      .filter((eid, i) => i < MOST_LISTED || eid === state.selected)
      .map((value) => ({ text: `${value}: ${editing.componentsOf(value).join(', ')}`, value }))
  const options = JSON.parse(form.watch(() => JSON.stringify(list())))
  form.bind(
    root,
    'entity',
    () => state.selected ?? -1,
    (selected) => Object.assign(state, { selected }),
    { options: [{ text: '…', value: -1 }, ...options] },
  )
  form.menu(
    root,
    'new entity',
    editing.stores.map(({ name }) => name),
    (name) => {
      state.selected = addEntity(editing.meso.world)
      editing.write(state.selected, name as ComponentName, {})
    },
  )
}

function addComponents(form: Form, root: FolderApi, editing: Editing, eid: number): void {
  const own = editing.componentsOf(eid)
  for (const name of own) {
    const folder = form.folder(root, name, name, name === own[0])
    const presets = PRESETS[name]
    if (presets)
      form.menu(folder, 'preset', Object.keys(presets), (preset) => editing.write(eid, name, presets[preset]))
    const get = (): Values => editing.valuesOf(eid, name) ?? {}
    const put = (values: Values): void => {
      const changes = Object.entries(values).filter(([field, value]) => value !== get()[field])
      if (changes.length > 0) editing.write(eid, name, Object.fromEntries(changes))
    }
    if (name === 'IsoTerrain' && editing.terrains().includes(eid))
      addRoomMap(form, folder, editing.meso, eid, () => get().density as Density)
    addFields(form, folder, editing.inspection.stores[name].fields, { path: name, get, set: put })
    form.button(folder, `Remove ${name}`, () => editing.write(eid, name, null))
  }
  const others = editing.stores.map(({ name }) => name).filter((name) => !own.includes(name as ComponentName))
  form.menu(root, 'add component', others, (name) => editing.write(eid, name as ComponentName, {}))
}
