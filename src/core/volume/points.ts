import { type ColorGrid, spreadColors } from '../colorGrid.js'
import { clamp } from '../scalar.js'
import { parseNumber, type Vec3 } from '../schema.js'
import type { Volume } from './volume.js'

/** Unstructured samples. Each is a Gaussian whose standard deviation is half its radius. */
export interface Points {
  /** x, y and z for each point. */
  positions: ArrayLike<number>
  /** A radius for each point, or one radius for all. By default points are sized to touch their neighbours. */
  radii?: ArrayLike<number> | number
  /** A value for each point, which the transfer function maps. By default all are 1. */
  values?: ArrayLike<number>
  /** Red, green and blue for each: in 0–1, or in 0–255 if they are bytes. They replace the transfer function's. */
  colors?: ArrayLike<number>
}

/** A Gaussian is dropped this many radii out. */
const REACH = 1.4
const MAX_GRID_SIDE = 160

/** Points in unit space. */
export interface Cloud {
  readonly positions: Float32Array
  readonly radii: Float32Array
  readonly values: Float32Array
  readonly colors?: Float32Array
  readonly sides: Vec3
}

export function cloudOf(points: Points): Cloud {
  const floats = (name: keyof Points, source: ArrayLike<number>): Float32Array =>
    Float32Array.from(source, (part, i) =>
      Number.isFinite(part) && (name !== 'radii' || part > 0) ? part : parseNumber(part, `${name}[${i}]`, { above: 0 }),
    )
  const count = points.positions.length / 3
  // Survey coordinates are too large for 32 bits, so they are counted from the first point.
  const positions = floats('positions', points.positions).map((_, i) => points.positions[i] - points.positions[i % 3])
  const given = points.radii ?? guessRadius(positions)
  const radii = floats('radii', typeof given === 'number' ? new Float64Array(count).fill(given) : given)
  const ends = boundsOf(positions, (i) => REACH * radii[i])
  const longest = Math.max(...ends.map(([min, max]) => max - min))
  const isBytes = points.colors instanceof Uint8Array || points.colors instanceof Uint8ClampedArray
  return {
    positions: positions.map((part, i) => (part - (ends[i % 3][0] + ends[i % 3][1]) / 2) / longest),
    radii: radii.map((radius) => radius / longest),
    values: points.values ? floats('values', points.values) : new Float32Array(count).fill(1),
    colors: points.colors && floats('colors', points.colors).map((part) => (isBytes ? part / 255 : part)),
    sides: ends.map(([min, max]) => (max - min) / longest) as Vec3,
  }
}

function boundsOf(positions: Float32Array, marginOf: (point: number) => number): [number, number][] {
  return [0, 1, 2].map((axis) => {
    let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
    for (let i = 0; i < positions.length / 3; i++) {
      min = Math.min(min, positions[3 * i + axis] - marginOf(i))
      max = Math.max(max, positions[3 * i + axis] + marginOf(i))
    }
    return [min, max]
  })
}

/** A default radius: the median, over 15 sampled points, of the distance to the third nearest neighbour. */
function guessRadius(positions: Float32Array): number {
  const count = positions.length / 3
  const gaps = Array.from({ length: 15 }, (_, sample) => {
    const [x, y, z] = positions.subarray(3 * Math.floor((sample * count) / 15))
    const nearest: number[] = []
    for (let at = 0; at < positions.length; at += 3) {
      const squared = (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2
      if (squared === 0 || squared >= nearest[2]) continue
      nearest.push(squared)
      nearest.sort((a, b) => a - b).splice(3)
    }
    return Math.sqrt(nearest.at(-1) ?? 1)
  })
  return gaps.sort((a, b) => a - b)[7]
}

/** The points' field on a grid: their values' weighted mean where they are dense, fading to `empty` where they are not. */
export function sampleCloud(
  { positions, radii, values, colors, sides }: Cloud,
  maxSide = MAX_GRID_SIDE,
): { volume: Volume; colors?: ColorGrid } {
  const side = clamp(Math.ceil(3 / radii.toSorted()[radii.length >> 1]), 16, maxSide)
  const dims = sides.map((part) => Math.max(Math.round(part * side), 1)) as Vec3
  const [weights, data] = [0, 1].map(() => new Float32Array(dims[0] * dims[1] * dims[2]))
  const sums = colors && new Float32Array(4 * data.length)
  const [xs, ys, zs] = dims.map((size) => new Float32Array(size))
  radii.forEach((unitRadius, i) => {
    // The radius is at least one cell, since a smaller Gaussian could fall between the samples.
    const radius = Math.max(unitRadius * side, 1)
    const [[x0, x1], [y0, y1], [z0, z1]] = [xs, ys, zs].map((factors, axis) => {
      const place = positions[3 * i + axis] * side + (dims[axis] - 1) / 2
      const ends = [-1, 1].map((sign) => clamp(Math.round(place + sign * REACH * radius), 0, dims[axis] - 1))
      for (let k = ends[0]; k <= ends[1]; k++) factors[k] = Math.exp(-2 * ((k - place) / radius) ** 2)
      return ends
    })
    for (let z = z0; z <= z1; z++) {
      for (let y = y0; y <= y1; y++) {
        for (let x = x0, at = (z * dims[1] + y) * dims[0] + x0; x <= x1; x++, at++) {
          const weight = xs[x] * ys[y] * zs[z]
          weights[at] += weight
          data[at] += weight * values[i]
          if (sums) for (let k = 0; k < 4; k++) sums[4 * at + k] += weight * (k < 3 ? colors[3 * i + k] : 1)
        }
      }
    }
  })
  const empty = values.reduce((least, value) => Math.min(least, value), 0)
  for (let at = 0; at < data.length; at++)
    data[at] = weights[at] > 1 ? data[at] / weights[at] : data[at] + (1 - weights[at]) * empty
  return {
    volume: { dims, spacing: [1, 1, 1], data },
    colors: sums && { dims, cell: 1 / side, texels: spreadColors(sums, dims, 1) },
  }
}
