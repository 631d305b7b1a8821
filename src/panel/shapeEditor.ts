import type { FolderApi } from 'tweakpane'
import type { ShapeFunction, ShapePoint, ShapeTable } from '../core/hypertexture/shapeFunction.js'
import { compileShapeFunction } from '../core/hypertexture/shapeFunction.js'
import { mix, short, smoothstep } from '../core/scalar.js'
import type { Form, Slot } from './form.js'
import type { Place } from './plot.js'
import { addHandles, addPlot, cssOf, drawColumns, PLOT_HEIGHT, PLOT_WIDTH, toPixels } from './plot.js'

const [TABLE_WIDTH, TABLE_HEIGHT] = [32, 16]
/** As a share of the table's width. */
const BRUSH_RADIUS = 0.07

/** A spline for a shape curve, or a paint canvas for a table. */
export function addShapeEditor(form: Form, parent: FolderApi, slot: Slot<ShapeFunction>): void {
  const isCurve = form.watch(() => Array.isArray(slot.get()))
  if (isCurve) addCurve(form, parent, slot as Slot<ShapePoint[]>)
  else addTable(form, parent, slot as Slot<ShapeTable>)
  form.button(parent, isCurve ? 'Paint by noise × density' : 'Back to a curve', () => {
    const shareAt = compileShapeFunction(slot.get())
    const data = Array.from({ length: TABLE_WIDTH * TABLE_HEIGHT }, (_, i) =>
      short(shareAt((i % TABLE_WIDTH) / (TABLE_WIDTH - 1), 0)),
    )
    slot.set(
      isCurve
        ? { width: TABLE_WIDTH, height: TABLE_HEIGHT, data }
        : [0, 0.25, 0.5, 0.75, 1].map((x) => [x, short(shareAt(x, 0))]),
    )
  })
}

function addCurve(form: Form, parent: FolderApi, slot: Slot<ShapePoint[]>): void {
  const pointAt = ([x, y]: Place): ShapePoint => [short(x), short(y)]
  addHandles(form, parent, slot, {
    label: 'shape curve',
    draw(context) {
      const shareAt = compileShapeFunction(slot.get())
      drawColumns(context, (x) => ['#6b5a45', shareAt(x, 0)])
    },
    placeOf: (point) => point,
    moved: (_, to) => pointAt(to),
    pointAt,
  })
}

function addTable(form: Form, parent: FolderApi, slot: Slot<ShapeTable>): void {
  const brush = { carve: 0 }
  function paint([x, y]: Place): void {
    const { width, height, data } = slot.get()
    const gapOf = (i: number): number =>
      Math.hypot(
        (i % width) / (width - 1 || 1) - x,
        ((Math.floor(i / width) / (height - 1 || 1) - 1 + y) * PLOT_HEIGHT) / PLOT_WIDTH,
      )
    slot.set({
      width,
      height,
      data: data.map((share, i) =>
        short(mix(brush.carve, share, smoothstep(0.3, 1, gapOf(i) / Math.max(BRUSH_RADIUS, 1 / width)))),
      ),
    })
  }
  addPlot(form, parent, {
    label: 'shape table',
    state: () => [slot.get()],
    draw(context) {
      const shareAt = compileShapeFunction(slot.get())
      for (let y = 0; y < 1; y += 1 / 32) {
        for (let x = 0; x < 1; x += 1 / 64) {
          context.fillStyle = cssOf([1, 0.8, 0.55].map((part) => part * (1 - shareAt(x, y))))
          context.fillRect(...toPixels([x, 1 - y]), 8.5, 6.5)
        }
      }
    },
    press(place) {
      paint(place)
      return paint
    },
  })
  form.bind(
    parent,
    'brush carves',
    () => brush.carve,
    (carve) => Object.assign(brush, { carve }),
    { min: 0, max: 1 },
  )
}
