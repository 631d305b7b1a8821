import type { FolderApi } from 'tweakpane'
import type { Form, Slot } from './form.js'

const LONGEST_JSON = 30_000

export function addJson(form: Form, parent: FolderApi, label: string, slot: Slot): void {
  const json = form.watch(slot.get) === null ? '' : JSON.stringify(slot.get())
  const folder = form.folder(parent, label, slot.path)
  const area = form.place(
    folder,
    Object.assign(document.createElement('textarea'), { rows: 5, ariaLabel: label, spellcheck: false }),
  )
  area.readOnly = json.length > LONGEST_JSON
  area.value = area.readOnly ? `${Math.round(json.length / 1024)} KB of data` : json
  area.addEventListener('change', () => form.act(() => slot.set(area.value.trim() ? JSON.parse(area.value) : null)))
}
