import { clamp, locate, mix } from '../scalar.js'
import { checked, type Field, FieldError, isObject, list, number, numbers, parseTuple, record } from '../schema.js'

/** A point of a shape curve: at this noise value, carve this share of the amplitude. Both are in 0–1. */
export type ShapePoint = [noise: number, carve: number]

/** The share to carve by noise (across) and the undeformed density (down), each from 0 to 1. */
export interface ShapeTable {
  width: number
  height: number
  data: number[]
}

export type ShapeFunction = ShapePoint[] | ShapeTable

const MAX_TABLE_SIDE = 256

export function shapeFunctionField(): Field<ShapeFunction> {
  const point = {
    kind: 'data',
    parse: (value: unknown, path: string) => parseTuple(value, path, 'xy', { min: 0, max: 1 }) as ShapePoint,
  }
  const curve = list(point, { min: 1, max: 256 })
  const side = number(undefined, { whole: true, min: 1, max: MAX_TABLE_SIDE })
  const table = checked(
    record({ width: side, height: side, data: numbers({ min: 0, max: 1 }, MAX_TABLE_SIDE ** 2) }),
    ({ width, height, data }, path) => {
      if (data.length !== width * height)
        throw new FieldError(`${path}.data`, `must hold ${width} × ${height} values, got ${data.length}`)
    },
  )
  return {
    kind: 'shape',
    initial: [
      [0, 0],
      [1, 1],
    ],
    parse: (value, path) => (isObject(value) && !Array.isArray(value) ? table : curve).parse(value, path),
  }
}

export function compileShapeFunction(shape: ShapeFunction): (noise: number, density: number) => number {
  if (Array.isArray(shape)) return compileCurve(shape)
  const { width, height, data } = shape
  const at = (x: number, y: number): number => data[Math.min(y, height - 1) * width + Math.min(x, width - 1)]
  return (noise, density) => {
    const [x, y] = [clamp(noise, 0, 1) * (width - 1), clamp(density, 0, 1) * (height - 1)]
    const [i, j] = [Math.floor(x), Math.floor(y)]
    return mix(mix(at(i, j), at(i + 1, j), x - i), mix(at(i, j + 1), at(i + 1, j + 1), x - i), y - j)
  }
}

/**
 * A smooth curve through points in any order, flat beyond the ends. It is the monotone cubic of Fritsch and Butland
 * (1984), which never overshoots, so it stays between its lowest and highest point.
 */
function compileCurve(curve: readonly ShapePoint[]): (noise: number) => number {
  const points = curve.toSorted((a, b) => a[0] - b[0])
  const keys = points.map(([x]) => x)
  const secant = (i: number): number =>
    (points[i + 1][1] - points[i][1]) / (keys[i + 1] - keys[i] || Number.POSITIVE_INFINITY)
  const tangents = points.map((_, i) => {
    if (points.length === 1) return 0
    const before = secant(Math.max(i - 1, 0))
    const after = secant(Math.min(i, points.length - 2))
    return before * after > 0 ? (2 * before * after) / (before + after) : 0
  })
  return (noise) => {
    const [i, j, t] = locate(keys, noise)
    const bend = (keys[j] - keys[i]) * t * (1 - t) * (tangents[i] * (1 - t) - tangents[j] * t)
    return points[i][1] + (points[j][1] - points[i][1]) * t * t * (3 - 2 * t) + bend
  }
}

/** How many noise values each shape function is tabulated at. */
export const SHAPE_SHEET_WIDTH = 256
const MOST_ROWS = 64
/** The standard deviation of (1 + noise) / 2. */
const NOISE_SPREAD = 0.14

/** How often (1 + noise) / 2 has a value, compared with its mean. */
export function likelihoodOf(value: number): number {
  return Math.exp(-0.5 * ((value - 0.5) / NOISE_SPREAD) ** 2)
}

/** The rows that one shape function takes in a `ShapeSheet`, with its range and statistics. */
export interface ShapeRows {
  readonly first: number
  readonly count: number
  readonly least: number
  readonly most: number
  /** Its mean over the noise's distribution. */
  readonly mean: number
  /** Its steepest slopes, by noise and by density. */
  readonly steepest: readonly [number, number]
}

export interface ShapeSheet {
  /** Per texel: the value, its slope by noise, its slope by density, and 0. */
  readonly texels: Float32Array
  readonly height: number
  readonly rows: readonly ShapeRows[]
}

/** Shape functions sampled into one texture: a row for each curve, and several for each table. */
export function createShapeSheet(shapes: readonly ShapeFunction[]): ShapeSheet {
  const counts = shapes.map((shape) => (Array.isArray(shape) ? 1 : Math.min(2 * shape.height - 1, MOST_ROWS)))
  const height = Math.max(
    counts.reduce((sum, count) => sum + count, 0),
    1,
  )
  const texels = new Float32Array(SHAPE_SHEET_WIDTH * height * 4)
  const across = 1 / (SHAPE_SHEET_WIDTH - 1)
  let row = 0
  const rows = shapes.map((shape, i): ShapeRows => {
    const at = compileShapeFunction(shape)
    const [first, count, down] = [row, counts[i], 1 / Math.max(counts[i] - 1, 1)]
    let [least, most, sum, total, byNoise, byDensity] = [1, 0, 0, 0, 0, 0]
    for (let y = 0; y < count; y++, row++) {
      for (let x = 0; x < SHAPE_SHEET_WIDTH; x++) {
        const [u, v] = [x * across, y * down]
        const [below, above] = [Math.max(v - down / 2, 0), Math.min(v + down / 2, 1)]
        const texel = [
          at(u, v),
          (at(u + across / 2, v) - at(u - across / 2, v)) / across,
          (at(u, above) - at(u, below)) / (above - below),
        ]
        const likelihood = likelihoodOf(u)
        texels.set(texel, (row * SHAPE_SHEET_WIDTH + x) * 4)
        least = Math.min(least, texel[0])
        most = Math.max(most, texel[0])
        byNoise = Math.max(byNoise, Math.abs(texel[1]))
        byDensity = Math.max(byDensity, Math.abs(texel[2]))
        sum += likelihood * texel[0]
        total += likelihood
      }
    }
    return { first, count, least, most, mean: sum / total, steepest: [byNoise, byDensity] }
  })
  return { texels, height, rows }
}
