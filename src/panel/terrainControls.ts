import type { FolderApi } from 'tweakpane'
import type { Fields } from '../core/schema.js'
import { caverns } from '../core/terrain/caverns/caverns.js'
import { cavernsFields } from '../core/terrain/caverns/options.js'
import type { Density } from '../core/terrain/density/density.js'
import { caves, hills, tower } from '../core/terrain/density/landscapes.js'
import { constant, noise, plane, ridged, sum } from '../core/terrain/density/shapes.js'
import { MAX_ROCKS } from '../core/terrain/rocks/rockLayout.js'
import type { Rock } from '../core/terrain/rocks/rocks.js'
import * as materials from '../presets/materials.js'
import type { Form, Slot } from './form.js'
import { slotIn } from './form.js'
import { addJson } from './jsonControl.js'

type AddFields = (form: Form, parent: FolderApi, fields: Fields, slot: Slot) => void

const LANDSCAPES = { caverns, caves, tower, hills }
const DEPOSITS: Record<string, (seed: number) => Density> = {
  strata: (seed) => sum([noise({ frequency: [0.01, 0.15, 0.01], amplitude: 4, seed }), constant(-0.8)]),
  veins: (seed) => sum([ridged({ frequency: 0.07, amplitude: 4, octaves: 2, seed }), constant(-3.2)]),
  pockets: (seed) => sum([noise({ frequency: 0.13, amplitude: 5, octaves: 2, seed }), constant(-1.6)]),
  bedrock: () => plane({ offset: -12 }),
}

const anySeed = (): number => Math.floor(1e4 * Math.random())

/** A menu of landscapes, the options of caverns, and the whole as JSON. */
export function addDensity(form: Form, parent: FolderApi, slot: Slot<Density>, addFields: AddFields): void {
  form.menu(parent, 'landscape', Object.keys(LANDSCAPES), (name) =>
    slot.set(LANDSCAPES[name as 'caves']({ seed: anySeed() })),
  )
  if (form.watch(() => slot.get()?.type === 'caverns')) {
    const folder = form.folder(parent, 'caverns', `${slot.path}.caverns`, true)
    // Building the density finds contradictory options before they are written.
    const options: Slot = { ...slot, set: (values) => slot.set(caverns(values as object)) }
    const { rooms: _, biomes: __, ...plain } = cavernsFields
    addFields(form, folder, plain, options)
    for (const name of ['rooms', 'biomes']) addJson(form, folder, name, slotIn(options, name))
  }
  addJson(form, parent, 'density', slot as Slot)
}

export function addRocks(
  form: Form,
  parent: FolderApi,
  fields: Fields,
  slot: Slot<Rock[] | null>,
  addFields: AddFields,
): void {
  const folder = form.folder(parent, 'rocks', slot.path)
  const rocks = (): Rock[] => slot.get() ?? []
  const count = form.watch(() => rocks().length)
  for (let i = 0; i < count; i++) {
    const rock = slotIn(slot as Slot, i)
    const own = form.folder(
      folder,
      form.watch(() => rocks()[i]?.name),
      rock.path,
    )
    addFields(form, own, { name: fields.name, hardness: fields.hardness }, rock)
    if (i > 0)
      form.menu(own, 'lies in', Object.keys(DEPOSITS), (name) => slotIn(rock, 'where').set(DEPOSITS[name](anySeed())))
    form.menu(own, 'material', Object.keys(materials), (name) => slotIn(rock, 'material').set({ ...materials }[name]))
    for (const name of ['where', 'biome', 'material', 'maps']) addJson(form, own, name, slotIn(rock, name))
    form.button(own, 'Remove', () => slot.set(count > 1 ? rocks().toSpliced(i, 1) : null))
  }
  if (count === MAX_ROCKS) return
  form.button(folder, 'Add', () => {
    const names = Array.from({ length: MAX_ROCKS }, (_, i) => (i === 0 ? 'rock' : `rock ${i + 1}`))
    const name = names.find((each) => !rocks().some((rock) => rock.name === each)) as string
    slot.set([
      ...rocks(),
      count === 0 ? { name } : { name, where: DEPOSITS.pockets(anySeed()), material: materials.granite },
    ])
  })
}
