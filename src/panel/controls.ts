import { Quaternion } from '@babylonjs/core/Maths/math.vector.js'
import type { BindingParams, FolderApi } from 'tweakpane'
import { nameOfUrl } from '../core/files/download.js'
import type { Field, Fields } from '../core/schema.js'
import { defaultTransfer } from '../core/volume/defaults.js'
import * as materials from '../presets/materials.js'
import { nameOfAsset } from './code.js'
import type { Slot } from './form.js'
import { type Form, slotIn } from './form.js'
import { addJson } from './jsonControl.js'
import { addShapeEditor } from './shapeEditor.js'
import { addColormapPlot, addTransferPlot } from './stopPlots.js'
import { addDensity, addRocks } from './terrainControls.js'

/** Adds the controls that a field's schema calls for. */
export type AddControl = (
  form: Form,
  parent: FolderApi,
  label: string,
  field: Field<unknown>,
  slot: Slot<never>,
) => void

/** A range of up to this width gets a slider. */
const WIDEST_SLIDER = 64

const format = (value: number): string => String(Number(value.toPrecision(4)))

function limitsOf({ min, max, whole }: Field<unknown>): BindingParams {
  const isSlider = min !== undefined && max !== undefined && max - min <= WIDEST_SLIDER
  return { min, max: isSlider ? max : undefined, ...(whole ? { step: 1 } : { format }) }
}

function addVector(
  form: Form,
  parent: FolderApi,
  label: string,
  get: () => number[],
  put: (parts: number[]) => void,
): void {
  form.bind(
    parent,
    label,
    () => ({ x: get()[0], y: get()[1], z: get()[2] }),
    ({ x, y, z }) => put([x, y, z]),
    { format, pointerScale: 0.01 },
  )
}

/** A list of numbers or names, as one line of text with commas. */
function addWords(
  form: Form,
  parent: FolderApi,
  label: string,
  read: (word: string) => unknown,
  slot: Slot<unknown[]>,
): void {
  const wordsOf = (line: string): string[] =>
    line.split(read === Number ? /[\s,]/ : ',').flatMap((word) => word.trim() || [])
  form.bind(
    parent,
    label,
    () => slot.get().join(', '),
    (line) => slot.set(wordsOf(line).map((word) => read(word))),
  )
}

export function addFields(form: Form, parent: FolderApi, fields: Fields, slot: Slot): void {
  for (const [name, field] of Object.entries(fields)) addControl(form, parent, name, field, slotIn(slot, name))
}

const addPlain: AddControl = (form, parent, label, field, slot) => {
  const options = field.options?.map((value) => ({ text: value, value }))
  form.bind(parent, label, slot.get, slot.set, field.kind === 'number' ? limitsOf(field) : { options })
}

const addStops =
  (addPlot: typeof addColormapPlot): AddControl =>
  (form, parent, label, field, slot) => {
    const folder = form.folder(parent, label, slot.path, true)
    addFields(form, folder, field.item?.fields ?? {}, slotIn(slot, addPlot(form, folder, slot)))
  }

const CONTROLS: Record<string, AddControl> = {
  number: addPlain,
  entity: (form, parent, label, field, slot) => addPlain(form, parent, label, { ...field, kind: 'number' }, slot),
  flag: addPlain,
  text: addPlain,
  choice: addPlain,
  colormap: addStops(addColormapPlot),
  transfer: addStops(addTransferPlot),
  shape: (form, parent, _label, _field, slot) => addShapeEditor(form, parent, slot),
  vector: (form, parent, label, _, slot: Slot<number[]>) => addVector(form, parent, label, slot.get, slot.set),
  rotation(form, parent, label, _, slot: Slot<number[]>) {
    const angles = (): number[] =>
      slot.get().length === 4 ? Quaternion.FromArray(slot.get()).normalize().toEulerAngles().asArray() : slot.get()
    addVector(form, parent, label, angles, slot.set)
  },
  color(form, parent, label, _, slot: Slot<number[]>) {
    form.bind(
      parent,
      label,
      () => ({ r: slot.get()[0], g: slot.get()[1], b: slot.get()[2] }),
      ({ r, g, b }) => slot.set([r, g, b]),
      { color: { type: 'float' } },
    )
  },
  record: (form, parent, label, field, slot) =>
    addFields(form, form.folder(parent, label, slot.path), field.fields ?? {}, slot),
  list(form, parent, label, { item, max = 0, min = 0 }, slot: Slot<unknown[]>) {
    if (item && !item.fields) return addWords(form, parent, label, item.kind === 'number' ? Number : String, slot)
    const folder = form.folder(parent, label, slot.path, true)
    const length = form.watch(() => slot.get().length)
    for (let i = 0; i < length; i++) {
      const own = form.folder(folder, `${label} ${i + 1}`, `${slot.path}.${i}`, i === 0)
      addFields(form, own, item?.fields ?? {}, slotIn(slot, i))
      if (length > min) form.button(own, 'Remove', () => slot.set(slot.get().toSpliced(i, 1)))
    }
    if (length < max)
      form.button(folder, 'Add', () => slot.set([...slot.get(), slot.get().at(-1) ?? INITIAL_VALUES[label] ?? {}]))
  },
  variant(form, parent, label, { variants = {} }, slot: Slot<{ type: string }>) {
    const type = form.watch(() => slot.get().type)
    const options = Object.keys(variants).map((value) => ({ text: value, value }))
    form.bind(
      parent,
      label,
      () => type,
      (chosen) => slot.set({ type: chosen, ...INITIAL_VALUES[chosen] }),
      { options },
    )
    addFields(form, parent, variants[type], slot)
  },
  asset(form, parent, label, _, slot: Slot) {
    const shown = (): string =>
      slot.get() === null
        ? ''
        : typeof slot.get() === 'string'
          ? nameOfUrl(slot.get() as string)
          : `(${nameOfAsset(slot.get()) ?? 'in memory'})`
    form.bind(parent, label, shown, (url) => slot.set(url.trim() || null))
  },
  entities: (form, parent, label, _, slot) => addWords(form, parent, label, Number, slot),
  mood: (form, parent, label, _, slot: Slot) =>
    addJson(form, parent, label, { ...slot, set: (mood) => slot.set(mood ?? {}) }),
  matrix: (form, parent, label, { initial }, slot: Slot) =>
    form.button(parent, `Reset ${label}`, () => slot.set(initial)),
  density: (form, parent, _label, _field, slot) => addDensity(form, parent, slot, addFields),
  data(form, parent, label, field, slot: Slot) {
    if (field.item?.fields?.hardness) return addRocks(form, parent, field.item.fields, slot as Slot<never>, addFields)
    if (field.fields?.colormap)
      form.menu(parent, label, Object.keys(materials), (name) => slot.set({ ...materials }[name]))
    addJson(form, parent, label, slot)
  },
}

/** Initial values for a new list entry or variant whose fields have no defaults, by the list's or variant's name. */
const INITIAL_VALUES: Record<string, object | undefined> = {
  clipPlanes: { normal: [1, 0, 0] },
  grid: { dims: [1, 1, 1], data: [0, 0.5, 0] },
  particles: { sprites: [{ width: 1, height: 1, data: '/////w==' }], size: 0.03 },
}

const addControl: AddControl = (form, parent, label, field, slot: Slot) => {
  const add = CONTROLS[field.kind]
  if (!field.isOptional || field.kind === 'asset' || field.kind === 'data')
    return add(form, parent, label, field, slot as Slot<never>)
  const isSet = (): boolean => (slot.get() ?? null) !== null
  form.bind(parent, `set ${label}`, isSet, (isOn) => slot.set(isOn ? suggestionFor(form, field) : null))
  if (field.kind === 'record' || field.kind === 'transfer') {
    if (form.watch(isSet)) add(form, parent, label, field, slot as Slot<never>)
    return
  }
  // An unset simple control is hidden, not removed: rebuilding the form would interrupt a drag in progress.
  add(form, parent, label, field, { ...slot, get: () => slot.get() ?? suggestionFor(form, field) } as Slot<never>)
  const control = parent.children[parent.children.length - 1]
  form.follow(() => Object.assign(control, { hidden: !isSet() }))
}

function suggestionFor(form: Form, { suggested, kind }: Field<unknown>): unknown {
  const survey = form.survey()
  if (kind === 'transfer') return survey ? defaultTransfer(survey) : [{ value: 0, extinction: 5 }]
  return suggested ?? { number: 1, entity: 0, text: '', record: {} }[kind]
}
