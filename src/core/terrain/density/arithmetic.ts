// The densities that are functions of other densities' values.

import { mix, smoothstep } from '../../scalar.js'
import type { DensityField, Interval } from './field.js'

/** `of` takes the values of up to three parts at a point, and `rangeOf` their ranges in a box. */
function pointwise(
  parts: readonly DensityField[],
  of: (a: number, b: number, c: number) => number,
  rangeOf: (...ranges: Interval[]) => readonly number[],
): DensityField {
  const [first, second, third] = parts
  return {
    at: (x, y, z) => of(first.at(x, y, z), second?.at(x, y, z), third?.at(x, y, z)),
    range(box) {
      const ends = rangeOf(...parts.map((part) => part.range(box)))
      return [Math.min(...ends), Math.max(...ends)]
    },
    fill(out, batch) {
      const { workspace, bytes } = batch
      workspace.scoped(() => {
        const addresses = parts.map((_, i) => (i === 0 ? out : workspace.allocate(bytes)))
        for (const [i, part] of parts.entries()) part.fill(addresses[i], batch)
        const [a, b = a, c = a] = addresses.map((address) => new Float32Array(workspace.buffer, address, bytes / 4))
        for (let i = 0; i < a.length; i++) a[i] = of(a[i], b[i], c[i])
      })
    },
  }
}

export function productField(first: DensityField, second: DensityField): DensityField {
  // A factor of 0 makes 0 of an endless bound too.
  const ends = (as: Interval, bs: Interval): number[] => as.flatMap((a) => bs.map((b) => a * b || 0))
  return pointwise([first, second], (a, b) => a * b, ends)
}

export function absField(of: DensityField): DensityField {
  return pointwise([of], Math.abs, ([min, max]) => [Math.max(min, -max, 0), Math.max(-min, max)])
}

export function curveField(of: DensityField, points: readonly (readonly number[])[]): DensityField {
  function at(value: number): number {
    let next = 0
    while (next < points.length && points[next][0] < value) next++
    if (next === 0 || next === points.length) return points[Math.max(next - 1, 0)][1]
    const before = points[next - 1]
    return mix(before[1], points[next][1], (value - before[0]) / (points[next][0] - before[0]))
  }
  const between = (min: number, max: number): number[] => points.flatMap(([x, y]) => (x > min && x < max ? y : []))
  return pointwise([of], at, ([min, max]) => [at(min), at(max), ...between(min, max)])
}

/** The parts are the selector, and the densities for where that is positive and where it is not. */
export function selectField(parts: readonly DensityField[], smoothness: number): DensityField {
  const shareOf = (by: number): number => (smoothness > 0 ? smoothstep(-smoothness, smoothness, by) : Number(by > 0))
  return pointwise(
    parts,
    (by, positive, otherwise) => mix(otherwise, positive, shareOf(by)),
    ([min, max], positive, otherwise) => [
      ...(shareOf(max) > 0 ? positive : []),
      ...(shareOf(min) < 1 ? otherwise : []),
    ],
  )
}
