import type { FolderApi } from 'tweakpane'
import { clamp } from '../core/scalar.js'
import type { Form, Slot } from './form.js'

/** A place on a plot, with both parts in 0–1 and y up. */
export type Place = [x: number, y: number]

export const [PLOT_WIDTH, PLOT_HEIGHT] = [512, 200]
const MARGIN = 14
/** How near the pointer must be to take a handle, in the canvas's pixels. */
const PICK_RADIUS = 26

export interface Plot {
  readonly label: string
  /** In the canvas's pixels. */
  readonly height?: number
  /** A plot is drawn anew when this changes. */
  state(): readonly unknown[]
  draw(context: CanvasRenderingContext2D): void
  /** Handles a pointer press, and returns the handler for the drag that follows. */
  press(place: Place): (place: Place) => void
}

export function toPixels([x, y]: Place, height = PLOT_HEIGHT): Place {
  return [MARGIN + x * (PLOT_WIDTH - 2 * MARGIN), height - MARGIN - y * (height - 2 * MARGIN)]
}

export function addPlot(form: Form, parent: FolderApi, plot: Plot): void {
  const { height = PLOT_HEIGHT } = plot
  const canvas = form.place(
    parent,
    Object.assign(document.createElement('canvas'), { width: PLOT_WIDTH, height, ariaLabel: plot.label }),
  )
  Object.assign(canvas.style, { background: '#14151a', borderRadius: '3px', cursor: 'crosshair', touchAction: 'none' })
  const context = canvas.getContext('2d') as CanvasRenderingContext2D
  const placeOf = ({ offsetX, offsetY }: PointerEvent): Place => [
    clamp(((offsetX / canvas.clientWidth) * PLOT_WIDTH - MARGIN) / (PLOT_WIDTH - 2 * MARGIN), 0, 1),
    clamp(1 - ((offsetY / canvas.clientHeight) * height - MARGIN) / (height - 2 * MARGIN), 0, 1),
  ]
  let drag: ((place: Place) => void) | undefined
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId)
    form.act(() => {
      drag = plot.press(placeOf(event))
    })
  }
  canvas.onpointermove = (event) => drag && form.act(() => drag?.(placeOf(event)))
  canvas.onlostpointercapture = () => {
    drag = undefined
  }
  let drawn: readonly unknown[] = []
  form.follow(() => {
    const state = plot.state()
    if (state.every((part, i) => part === drawn[i])) return
    drawn = state
    context.clearRect(0, 0, PLOT_WIDTH, height)
    plot.draw(context)
  })
}

/** Fills a column of the given colour and height at each x. */
export function drawColumns(
  context: CanvasRenderingContext2D,
  columnAt: (x: number) => [style: string, height: number],
): void {
  const count = PLOT_WIDTH / 2 - MARGIN
  for (let i = 0; i < count; i++) {
    const [style, height] = columnAt((i + 0.5) / count)
    const [left, top] = toPixels([i / count, height])
    context.fillStyle = style
    context.fillRect(Math.round(left), top, 2, PLOT_HEIGHT - MARGIN - top)
  }
}

export function cssOf([red, green, blue]: readonly number[], alpha = 1): string {
  return `rgb(${255 * red} ${255 * green} ${255 * blue} / ${alpha})`
}

export interface Handles<T> extends Pick<Plot, 'label' | 'draw'> {
  /** Any other value whose change must redraw the plot. */
  extra?(): unknown
  placeOf(point: T): Place
  moved(point: T, to: Place): T
  /** Creates the point to add for a press at `place`. */
  pointAt(place: Place): T
  colorOf?(point: T): readonly number[]
}

/** A plot of points to drag. Pressing elsewhere adds a point. Returns a getter of the selected point's index. */
export function addHandles<T>(form: Form, parent: FolderApi, slot: Slot<T[]>, handles: Handles<T>): () => number {
  let index = 0
  const selectedIndex = (): number => Math.min(index, slot.get().length - 1)
  addPlot(form, parent, {
    label: handles.label,
    state: () => [slot.get(), index, handles.extra?.()],
    draw(context) {
      handles.draw(context)
      slot.get().forEach((point, i) => {
        Object.assign(context, {
          fillStyle: cssOf(handles.colorOf?.(point) ?? [1, 0.7, 0.36]),
          strokeStyle: i === selectedIndex() ? '#fff' : '#000',
          lineWidth: 4,
        })
        context.beginPath()
        context.arc(...toPixels(handles.placeOf(point)), 10, 0, 2 * Math.PI)
        context.fill()
        context.stroke()
      })
    },
    press(place) {
      const [x, y] = toPixels(place)
      const gaps = slot
        .get()
        .map((point) => toPixels(handles.placeOf(point)))
        .map(([u, v]) => Math.hypot(u - x, v - y))
      index = Math.min(...gaps) < PICK_RADIUS ? gaps.indexOf(Math.min(...gaps)) : gaps.length
      if (index === gaps.length) slot.set([...slot.get(), handles.pointAt(place)])
      return (to) => slot.set(slot.get().with(selectedIndex(), handles.moved(slot.get()[selectedIndex()], to)))
    },
  })
  form.button(parent, 'Remove the point', () => slot.set(slot.get().toSpliced(selectedIndex(), 1)))
  return selectedIndex
}
