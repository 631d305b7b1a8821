import { locate, mix } from './scalar.js'
import { type Color, color, type Field, list, number, record } from './schema.js'

/** One stop of a transfer function, which is linear between stops and flat beyond the ends. */
export interface TransferStop {
  /** A density in 0–1, or a volume's own data value. */
  value: number
  color: Color
  /** Optical depth per longest side of the object: 1 is a haze, 10 is smoke, 1000 is solid. */
  extinction: number
  /** Light given off, as a multiple of the colour. It is added to the shaded colour. */
  emission?: number
}

export function transferField(initial?: TransferStop[]): Field<TransferStop[]> {
  const stop = record({
    value: number(),
    color: color([1, 1, 1]),
    extinction: number(undefined, { min: 0, max: 1e30 }),
    emission: number(0, { min: 0, max: 60 }),
  })
  const stops = list<TransferStop>(stop, { min: 1, max: 1024 })
  return { ...stops, kind: 'transfer', initial: initial && stops.parse(initial, 'initial') }
}

export type Matter = [r: number, g: number, b: number, extinction: number, emission: number]

/** The matter at a value. Stops may come in any order. */
export function compileTransfer(transfer: readonly TransferStop[]): (value: number) => Matter {
  const stops = transfer.toSorted((a, b) => a.value - b.value)
  const keys = stops.map((stop) => stop.value)
  const rows = stops.map((stop) => [...stop.color, stop.extinction, stop.emission ?? 0])
  return (value) => {
    const [below, above, share] = locate(keys, value)
    return rows[below].map((part, i) => mix(part, rows[above][i], share)) as Matter
  }
}

/** The transfer function that is `share` of the way from one to another. */
export function mixTransfers(
  from: readonly TransferStop[],
  to: readonly TransferStop[],
  share: number,
): TransferStop[] {
  const [first, second] = [from, to].map(compileTransfer)
  return [...from, ...to].map(({ value }) => {
    const [a, b] = [first(value), second(value)]
    const [red, green, blue, , emission] = a.map((part, i) => mix(part, b[i], share))
    // Extinctions span decades: halfway from rock to cloud, their mean would still be rock.
    return {
      value,
      color: [red, green, blue],
      extinction: Math.expm1(mix(Math.log1p(a[3]), Math.log1p(b[3]), share)),
      emission,
    }
  })
}

/** Entries along each side of a transfer table. */
export const TRANSFER_SIZE = 256

export interface TransferTable {
  /**
   * The mean colour and extinction of a slab whose value runs from the column's to the row's. One more row holds the
   * emission at each value.
   */
  readonly texels: Float32Array
  /** For each entry, how many of the intervals below it hold any extinction. */
  readonly visibleBelow: Uint16Array
  /** Where extinction starts, as a share of the table's range; above 1 if it never does. */
  readonly onset: number
}

/**
 * Pre-integrates a transfer function over `low`..`high` (Engel, Kraus and Ertl, 2001), so that a feature thinner than
 * the step still counts in full. Unless it `isShaded`, the emission is folded into the colour.
 */
export function createTransferTable(
  transfer: readonly TransferStop[],
  [low, high]: readonly [number, number],
  isShaded: boolean,
): TransferTable {
  const plain = compileTransfer(transfer)
  const at = isShaded ? plain : (value: number) => glowing(plain(value))
  const spacing = (high - low) / (TRANSFER_SIZE - 1)
  const integrals = new Float64Array(TRANSFER_SIZE * 4)
  const visibleBelow = new Uint16Array(TRANSFER_SIZE)
  for (let entry = 1; entry < TRANSFER_SIZE; entry++) {
    const piece = integrate(transfer, at, low + (entry - 1) * spacing, low + entry * spacing)
    for (let i = 0; i < 4; i++) integrals[entry * 4 + i] = integrals[entry * 4 - 4 + i] + piece[i] / spacing
    visibleBelow[entry] = visibleBelow[entry - 1] + Number(piece[3] > 0)
  }

  const texels = new Float32Array(TRANSFER_SIZE * (TRANSFER_SIZE + 1) * 4)
  for (let to = 0; to < TRANSFER_SIZE; to++) {
    const own = at(low + to * spacing)
    texels[(TRANSFER_SIZE * TRANSFER_SIZE + to) * 4] = own[4]
    for (let from = 0, texel = to * TRANSFER_SIZE * 4; from < TRANSFER_SIZE; from++, texel += 4) {
      const depth = integrals[to * 4 + 3] - integrals[from * 4 + 3]
      // A clear slab keeps a colour, since filtering blends it into its visible neighbours.
      for (let i = 0; i < 3; i++)
        texels[texel + i] = depth === 0 ? own[i] : (integrals[to * 4 + i] - integrals[from * 4 + i]) / depth
      texels[texel + 3] = from === to ? own[3] : depth / (to - from)
    }
  }
  const firstVisible = visibleBelow.indexOf(1)
  return { texels, visibleBelow, onset: firstVisible < 0 ? 2 : (firstVisible - 1) / (TRANSFER_SIZE - 1) }
}

function glowing([red, green, blue, extinction, emission]: Matter): Matter {
  return [red * (1 + emission), green * (1 + emission), blue * (1 + emission), extinction, 0]
}

/** The integrals of colour × extinction and of extinction, by two-point Gauss quadrature between stops. */
function integrate(
  transfer: readonly TransferStop[],
  at: (value: number) => Matter,
  from: number,
  to: number,
): number[] {
  const inner = transfer.map((stop) => stop.value).filter((value) => value > from && value < to)
  const cuts = [from, ...inner.sort((a, b) => a - b), to]
  const sums = [0, 0, 0, 0]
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

/** A surface that stands for opaque matter. */
export interface Isosurface {
  /** Where it lies, as a share of the table's range. */
  readonly level: number
  readonly color: Color
  readonly emission: number
}

/** Matter that stops 98% of the light within this many longest sides looks like a surface. */
const THINNEST_HAZE = 0.006

/** The surface of a transfer function whose value rises from 0 to 1 over `softness`, if it is opaque all the way in. */
export function findIsosurface({ texels, onset }: TransferTable, softness: number): Isosurface | undefined {
  const last = TRANSFER_SIZE - 1
  const own = (entry: number): number => (Math.min(entry, last) * TRANSFER_SIZE + Math.min(entry, last)) * 4
  const slices = 64
  const sums = [0, 0, 0, 0]
  let [depth, level] = [0, onset]
  for (let slice = 0; slice < slices; slice++) {
    const value = Math.min(onset + ((slice + 0.5) * THINNEST_HAZE) / slices / softness, 1)
    const entry = Math.floor(value * last)
    const part = (i: number): number => mix(texels[own(entry) + i], texels[own(entry + 1) + i], value * last - entry)
    const added = (part(3) * THINNEST_HAZE) / slices
    const weight = Math.exp(-depth) - Math.exp(-depth - added)
    for (let i = 0; i < 4; i++) sums[i] += weight * (i < 3 ? part(i) : texels[(TRANSFER_SIZE ** 2 + entry) * 4])
    if (depth < Math.LN2) level = value
    depth += added
  }
  if (onset > 1 || depth < 4) return undefined
  for (let entry = Math.ceil(level * last); entry <= last; entry++)
    if (texels[own(entry) + 3] * THINNEST_HAZE < 1) return undefined
  const [red, green, blue, emission] = sums.map((sum) => sum / (1 - Math.exp(-depth)))
  return { level, color: [red, green, blue], emission }
}
