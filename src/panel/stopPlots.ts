import type { FolderApi } from 'tweakpane'
import type { ColorStop } from '../core/material/colormap.js'
import { compileColormap } from '../core/material/colormap.js'
import { clamp, mix, short } from '../core/scalar.js'
import type { Color } from '../core/schema.js'
import type { TransferStop } from '../core/transfer.js'
import { compileTransfer } from '../core/transfer.js'
import type { Survey } from '../core/volume/survey.js'
import type { Form, Slot } from './form.js'
import type { Place } from './plot.js'
import { addHandles, cssOf, drawColumns } from './plot.js'

/** The transfer plot's height is logarithmic, up to this extinction. */
const MAX_EXTINCTION = 5000

/** The stops of a colormap on its colours. A stop's height is its alpha. */
export function addColormapPlot(form: Form, parent: FolderApi, slot: Slot<never>): () => number {
  const stops = slot as Slot<ColorStop[]>
  const finishes = (): ReturnType<typeof compileColormap> =>
    compileColormap({ colormap: stops.get(), roughness: 0, metallic: 0, emission: 0 })
  return addHandles(form, parent, stops, {
    label: 'colormap',
    draw(context) {
      const finishAt = finishes()
      drawColumns(context, (x) => [cssOf(finishAt(x)), finishAt(x)[3]])
    },
    placeOf: ({ position, alpha = 1 }) => [position, alpha],
    // Near the top a stop stays opaque, so that a sideways drag does not make the material translucent.
    moved: (stop, [x, y]) => ({ ...stop, position: short(x), alpha: y > 0.85 ? 1 : short(y) }),
    pointAt([x]) {
      const [red, green, blue, alpha] = finishes()(x).map(short)
      return { position: short(x), color: [red, green, blue] as Color, alpha }
    },
    colorOf: ({ color }) => color,
  })
}

/** Plots the stops of a transfer function, over the volume's histogram if the component is a `VolumeSplat`. */
export function addTransferPlot(form: Form, parent: FolderApi, slot: Slot<never>): () => number {
  const stops = slot as Slot<TransferStop[]>
  const survey = (): Survey | undefined => (slot.path.startsWith('VolumeSplat') ? form.survey() : undefined)
  const range = (): readonly [number, number] => survey()?.range ?? [0, 1]
  const heightOf = (extinction: number): number => Math.min(Math.log1p(extinction) / Math.log1p(MAX_EXTINCTION), 1)
  const moved = (stop: TransferStop, [x, y]: Place): TransferStop => ({
    ...stop,
    value: mix(...range(), short(x)),
    extinction: short(Math.expm1(y * Math.log1p(MAX_EXTINCTION))),
  })
  return addHandles(form, parent, stops, {
    label: 'transfer function',
    extra: survey,
    draw(context) {
      const counts = survey()?.histogram.map(Math.log1p) ?? [0]
      const most = Math.max(...counts, 1)
      drawColumns(context, (x) => ['#3c414f', counts[Math.floor(x * counts.length)] / most])
      const opticsAt = compileTransfer(stops.get())
      drawColumns(context, (x) => {
        const optics = opticsAt(mix(...range(), x))
        return [cssOf(optics, 0.75), heightOf(optics[3])]
      })
    },
    placeOf: ({ value, extinction }) => [
      clamp((value - range()[0]) / (range()[1] - range()[0] || 1), 0, 1),
      heightOf(extinction),
    ],
    moved,
    pointAt(place) {
      const [red, green, blue, extinction, emission] = compileTransfer(stops.get())(mix(...range(), place[0])).map(
        short,
      )
      return moved({ value: 0, color: [red, green, blue], extinction, emission }, place)
    },
    colorOf: ({ color }) => color,
  })
}
