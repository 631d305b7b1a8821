import { locate, mix, toHalf } from './scalar.js'
import { type Color, color, type Field, list, number, record } from './schema.js'

/** One stop of a transfer function, which is linear between stops and flat beyond the ends. */
export interface TransferStop {
  /** A density in 0–1, or a volume's own data value. */
  value: number
  color: Color
  /** Optical depth per longest side of the object: 1 is a haze, 10 is smoke, 1000 is solid. */
  extinction: number
}

export function transferField(initial?: TransferStop[]): Field<TransferStop[]> {
  const stop = record({ value: number(), color: color([1, 1, 1]), extinction: number(undefined, { min: 0 }) })
  return list(stop, { min: 1, max: 1024 }, initial)
}

export type Rgba = [r: number, g: number, b: number, a: number]

/** The colour and extinction at a value. Stops may come in any order. */
export function compileTransfer(transfer: readonly TransferStop[]): (value: number) => Rgba {
  const stops = transfer.toSorted((a, b) => a.value - b.value)
  const keys = stops.map((stop) => stop.value)
  const rows = stops.map((stop) => [...stop.color, stop.extinction])
  return (value) => {
    const [below, above, share] = locate(keys, value)
    return rows[below].map((part, i) => mix(part, rows[above][i], share)) as Rgba
  }
}

/** Entries along each side of a transfer table. march.glsl and march.wgsl have the same number. */
export const TRANSFER_SIZE = 256

export interface TransferTable {
  /** Half floats: the mean colour and extinction of a slab whose value runs from the column's to the row's. */
  readonly texels: Uint16Array
  /** For each entry, how many of the intervals below it hold any extinction. */
  readonly visibleBelow: Uint16Array
  /** Where extinction starts, as a share of the table's range; above 1 if it never does. */
  readonly onset: number
}

/**
 * Pre-integrates a transfer function over `low`..`high` (Engel, Kraus and Ertl, 2001), so that a feature thinner than
 * the step still counts in full.
 */
export function createTransferTable(transfer: readonly TransferStop[], low: number, high: number): TransferTable {
  const at = compileTransfer(transfer)
  const spacing = (high - low) / (TRANSFER_SIZE - 1)
  const integrals = new Float64Array(TRANSFER_SIZE * 4)
  const visibleBelow = new Uint16Array(TRANSFER_SIZE)
  for (let entry = 1; entry < TRANSFER_SIZE; entry++) {
    const piece = integrate(transfer, at, low + (entry - 1) * spacing, low + entry * spacing)
    for (let i = 0; i < 4; i++) integrals[entry * 4 + i] = integrals[entry * 4 - 4 + i] + piece[i] / spacing
    visibleBelow[entry] = visibleBelow[entry - 1] + Number(piece[3] > 0)
  }

  const texels = new Uint16Array(TRANSFER_SIZE * TRANSFER_SIZE * 4)
  for (let to = 0; to < TRANSFER_SIZE; to++) {
    const own = at(low + to * spacing).map(toHalf)
    texels.set(own, (to * TRANSFER_SIZE + to) * 4)
    for (let from = 0; from < to; from++) {
      const depth = integrals[to * 4 + 3] - integrals[from * 4 + 3]
      for (let i = 0; i < 4; i++) {
        const mean = i < 3 ? (integrals[to * 4 + i] - integrals[from * 4 + i]) / depth : depth / (to - from)
        // A clear slab keeps a colour, since filtering blends it into its visible neighbours.
        const half = depth > 0 ? toHalf(mean) : i < 3 ? own[i] : 0
        texels[(to * TRANSFER_SIZE + from) * 4 + i] = half
        texels[(from * TRANSFER_SIZE + to) * 4 + i] = half
      }
    }
  }
  const firstVisible = visibleBelow.indexOf(1)
  return { texels, visibleBelow, onset: firstVisible < 0 ? 2 : (firstVisible - 1) / (TRANSFER_SIZE - 1) }
}

/** The integrals of colour × extinction and of extinction, by two-point Gauss quadrature between stops: exact. */
function integrate(transfer: readonly TransferStop[], at: (value: number) => Rgba, from: number, to: number): Rgba {
  const inner = transfer.map((stop) => stop.value).filter((value) => value > from && value < to)
  const cuts = [from, ...inner.sort((a, b) => a - b), to]
  const sums: Rgba = [0, 0, 0, 0]
  for (let cut = 1; cut < cuts.length; cut++) {
    for (const side of [-1, 1]) {
      const point = at(mix(cuts[cut - 1], cuts[cut], 0.5 + side / Math.sqrt(12)))
      const weight = (point[3] * (cuts[cut] - cuts[cut - 1])) / 2
      for (let i = 0; i < 4; i++) sums[i] += i < 3 ? point[i] * weight : weight
    }
  }
  return sums
}

/** Whether any value between two shares of the table's range has extinction. */
export function isVisibleBetween({ visibleBelow, texels }: TransferTable, from: number, to: number): boolean {
  const last = TRANSFER_SIZE - 1
  const above = Math.max(Math.ceil(to * last - 1e-3), 0)
  const below = Math.min(Math.floor(from * last + 1e-3), last)
  return visibleBelow[above] > visibleBelow[below] || texels[(below * TRANSFER_SIZE + below) * 4 + 3] > 0
}
