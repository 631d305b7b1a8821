import type { Rect, Vec4 } from './rect.js'
import { type Placement, place, type UniformFields, type UniformStruct } from './uniformBlock.js'

/**
 * The layout of a table that has a row for each instance of a draw. It lives in a float texture, so the number of rows has
 * no small limit. A shader reads `table[row].field`.
 */
export class InstanceTable<const F extends UniformFields = UniformFields> {
  /** The name of its texture in the compiled shaders. */
  readonly name: string
  readonly placement: Placement
  /** The floats of one row, and where each field starts among them. */
  readonly stride: number
  readonly offsets: { readonly [K in keyof F]: number }
  /** The rows in each line of the texture. */
  readonly rowsPerLine = 32

  constructor(name: string, row: UniformStruct<F>) {
    this.name = `t_${name}`
    this.placement = place(row)
    this.stride = this.placement.size
    const entries = this.placement.fields?.map((field) => [field.name, field.offset]) ?? []
    this.offsets = Object.fromEntries(entries)
  }
}

// Rows are written for every medium in every frame, so these take numbers, and nothing is allocated.

export function put2(floats: Float32Array, at: number, x: number, y: number): void {
  floats[at] = x
  floats[at + 1] = y
}

export function put4(floats: Float32Array, at: number, x: number, y: number, z: number, w: number): void {
  floats[at] = x
  floats[at + 1] = y
  floats[at + 2] = z
  floats[at + 3] = w
}

export function putRect(floats: Float32Array, at: number, { x, y, width, height }: Rect): void {
  put4(floats, at, x, y, width, height)
}

/** The same as `mapping` of rect.ts. */
export function putMapping(floats: Float32Array, at: number, from: Rect, to: Rect): void {
  const scaleX = to.width / from.width
  const scaleY = to.height / from.height
  put4(floats, at, scaleX, scaleY, to.x - from.x * scaleX, to.y - from.y * scaleY)
}

/** The plane that gives one coordinate of a point that a matrix has transformed. */
export function putPlane(floats: Float32Array, at: number, m: ArrayLike<number>, axis: number): void {
  put4(floats, at, m[axis], m[axis + 4], m[axis + 8], m[axis + 12])
}

/** The same, as a value. */
export function planeOf({ m }: { readonly m: ArrayLike<number> }, axis: number): Vec4 {
  return [m[axis], m[axis + 4], m[axis + 8], m[axis + 12]]
}
