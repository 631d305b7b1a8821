import { locate } from '../scalar.js'
import { type Field, list, parseTuple } from '../schema.js'

/** A point of a shape transfer function: at this noise value, carve this share of the amplitude. Both are in 0–1. */
export type ShapePoint = [noise: number, carve: number]

export function shapeCurveField(): Field<ShapePoint[]> {
  const point = {
    parse: (value: unknown, path: string) => parseTuple(value, path, 'xy', { min: 0, max: 1 }) as ShapePoint,
  }
  return list(point, { min: 1, max: 256 }, [
    [0, 0],
    [1, 1],
  ])
}

/**
 * A smooth curve through points in any order, flat beyond the ends. It is the monotone cubic of Fritsch and Butland
 * (1984), which never overshoots, so it stays between its lowest and highest point.
 */
export function compileShapeCurve(curve: readonly ShapePoint[]): (noise: number) => number {
  const points = curve.toSorted((a, b) => a[0] - b[0])
  const keys = points.map(([x]) => x)
  const chord = (i: number): number =>
    (points[i + 1][1] - points[i][1]) / (keys[i + 1] - keys[i] || Number.POSITIVE_INFINITY)
  const tangents = points.map((_, i) => {
    if (points.length === 1) return 0
    const before = chord(Math.max(i - 1, 0))
    const after = chord(Math.min(i, points.length - 2))
    return before * after > 0 ? (2 * before * after) / (before + after) : 0
  })
  return (noise) => {
    const [i, j, t] = locate(keys, noise)
    const bend = (keys[j] - keys[i]) * t * (1 - t) * (tangents[i] * (1 - t) - tangents[j] * t)
    return points[i][1] + (points[j][1] - points[i][1]) * t * t * (3 - 2 * t) + bend
  }
}
