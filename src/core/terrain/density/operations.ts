// The densities that are made of others.

import { clamp } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add } from '../../vector.js'
import type { Address } from '../../wasm/kernels.js'
import { requireCaverns } from '../caverns/code.js'
import { absField, curveField, productField, selectField } from './arithmetic.js'
import type { Density, DensityOf } from './density.js'
import { distanceGridField } from './distanceGrid.js'
import type { Batch, DensityField, Interval } from './field.js'
import { placedField, twistedField } from './placements.js'
import {
  boxField,
  capsuleField,
  cellularField,
  constantField,
  gridField,
  heightMapField,
  noiseField,
  planeField,
  torusField,
  waveField,
} from './sources.js'

export function compileDensity(density: Density): DensityField {
  switch (density.type) {
    case 'constant':
      return constantField(density.value)
    case 'sphere':
      return capsuleField(density.center, density.center, density.radius)
    case 'capsule':
      return capsuleField(density.from, density.to, density.radius)
    case 'plane':
      return planeField(density)
    case 'noise':
      return noiseField(density)
    case 'ridged':
      return noiseField(density, true)
    case 'cellular':
      return cellularField(density)
    case 'wave':
      return waveField(density)
    case 'torus':
      return placedField(torusField(density.radius, density.tube), density.center)
    case 'box':
      return placedField(boxField(density.size, density.rounding), density.center)
    case 'heightMap':
      return heightMapField(density)
    case 'grid':
      return gridField(density)
    case 'distanceGrid':
      return distanceGridField(density)
    case 'transform':
      return placedField(compileDensity(density.of), density.position, density.rotation, density.scale)
    case 'twist':
      return twistedField(compileDensity(density.of), density.rate)
    case 'spline':
      return combine(capsulesAlong(density), blend(1, 1, 0))
    case 'sum':
      return combine(density.of, SUM)
    case 'product':
      return density.of.map(compileDensity).reduce((product, factor) => productField(product, factor))
    case 'abs':
      return absField(compileDensity(density.of))
    case 'curve':
      return curveField(compileDensity(density.of), density.points)
    case 'select':
      return selectField(density.of.map(compileDensity), density.smoothness)
    case 'union':
      return combine(density.of, blend(1, 1, density.smoothness))
    case 'intersection':
      return combine(density.of, blend(-1, -1, density.smoothness))
    case 'subtraction':
      return combine(density.of, blend(-1, 1, density.smoothness))
    case 'caverns':
      return enclosed(requireCaverns().fieldOf(density), density)
    case 'clamp':
      return clampField(density)
    case 'warp':
      return warpField(density)
    case 'repeat':
      return repeatField(density)
  }
}

/** Capsules along a Catmull–Rom spline, which passes through its points. */
function capsulesAlong({ points, radius }: DensityOf<'spline'>): Density[] {
  const pieces = 4
  const pointAt = (place: number): Vec3 => {
    const t = place % 1
    const weights = [t * ((2 - t) * t - 1), t * t * (3 * t - 5) + 2, t * ((4 - 3 * t) * t + 1), (t - 1) * t * t]
    return weights.reduce<Vec3>(
      (sum, weight, i) => add(sum, points[clamp(Math.floor(place) + i - 1, 0, points.length - 1)], weight / 2),
      [0, 0, 0],
    )
  }
  return Array.from({ length: pieces * (points.length - 1) }, (_, i) => ({
    type: 'capsule',
    from: pointAt(i / pieces),
    to: pointAt((i + 1) / pieces),
    radius,
  }))
}

/** A function of two densities that is increasing in `a` and monotonic in `b`, so its range follows from theirs. */
interface Operator {
  of(a: number, b: number): number
  apply(out: Address, other: Address, batch: Batch): void
}

const SUM: Operator = {
  of: (a, b) => a + b,
  apply: (out, other, { workspace, bytes }) => workspace.kernels.addScaled(out, bytes, other, 1),
}

/** The quadratic smooth maximum (Inigo Quilez). The signs turn it into a minimum or a subtraction. */
function blend(signA: number, signB: number, smoothness: number): Operator {
  const scale = smoothness > 0 ? 0.25 / smoothness : 0
  return {
    of(a, b) {
      const overlap = Math.max(smoothness - Math.abs(signA * a - signB * b), 0)
      return signA * (Math.max(signA * a, signB * b) + overlap * overlap * scale)
    },
    apply: (out, other, { workspace, bytes }) => workspace.kernels.blend(out, bytes, other, signA, signB, smoothness),
  }
}

function combine(parts: readonly Density[], operator: Operator): DensityField {
  return combineFields(parts.map(compileDensity), operator)
}

function combineFields([first, ...rest]: readonly DensityField[], operator: Operator): DensityField {
  return {
    at(x, y, z) {
      let value = first.at(x, y, z)
      for (const part of rest) value = operator.of(value, part.at(x, y, z))
      return value
    },
    range: (box) =>
      rest.reduce<Interval>(([min, max], part) => {
        const ends = part.range(box)
        return [
          Math.min(...ends.map((end) => operator.of(min, end))),
          Math.max(...ends.map((end) => operator.of(max, end))),
        ]
      }, first.range(box)),
    fill(out, batch) {
      first.fill(out, batch)
      batch.workspace.scoped(() => {
        const other = batch.workspace.allocate(batch.bytes)
        for (const part of rest) {
          part.fill(other, batch)
          operator.apply(out, other, batch)
        }
      })
    },
  }
}

/** Caverns with `bounds` and no surface are solid beyond those, however far noise has moved their walls. */
function enclosed(field: DensityField, { bounds, surface }: DensityOf<'caverns'>): DensityField {
  if (!bounds || surface) return field
  const size = add(bounds.max, bounds.min, -1)
  const inside = placedField(boxField(add(size, [1, 1, 1], -1), 0), add(bounds.min, size, 0.5))
  return combineFields([field, inside], blend(1, -1, 0))
}

function clampField({ of, min, max }: DensityOf<'clamp'>): DensityField {
  const inner = compileDensity(of)
  return {
    at: (x, y, z) => clamp(inner.at(x, y, z), min, max),
    range(box) {
      const [low, high] = inner.range(box)
      return [clamp(low, min, max), clamp(high, min, max)]
    },
    fill(out, batch) {
      inner.fill(out, batch)
      batch.workspace.kernels.clamp(out, batch.bytes, min, max)
    },
  }
}

/** Fills `out` from `inner` at points whose coordinates `move` has rewritten, on the axes where `amounts` is not 0. */
function fillMoved(inner: DensityField, amounts: Vec3, move: (out: Address, axis: number, batch: Batch) => void) {
  return (out: Address, batch: Batch): void =>
    batch.workspace.scoped(() => {
      const points = batch.points.map((source, axis) => {
        if (amounts[axis] === 0) return source
        const moved = batch.workspace.allocate(batch.bytes)
        move(moved, axis, batch)
        return moved
      })
      inner.fill(out, { ...batch, points: points as Vec3 })
    })
}

function warpField({ of, frequency, amplitude, seed }: DensityOf<'warp'>): DensityField {
  const inner = compileDensity(of)
  const shifts = amplitude.map((reach, axis) =>
    reach === 0
      ? constantField(0)
      : noiseField({ frequency, amplitude: reach, octaves: 1, seed: seed + axis * 104729 }),
  )
  return {
    at: (x, y, z) => inner.at(x + shifts[0].at(x, y, z), y + shifts[1].at(x, y, z), z + shifts[2].at(x, y, z)),
    range: (box) =>
      inner.range(box.map(([min, max], axis) => [min - Math.abs(amplitude[axis]), max + Math.abs(amplitude[axis])])),
    fill: fillMoved(inner, amplitude, (moved, axis, batch) => {
      shifts[axis].fill(moved, batch)
      SUM.apply(moved, batch.points[axis], batch)
    }),
  }
}

function repeatField({ of, period }: DensityOf<'repeat'>): DensityField {
  const inner = compileDensity(of)
  const shift = (value: number, axis: number): number =>
    period[axis] === 0 ? 0 : Math.round(value / period[axis]) * period[axis]
  return {
    at: (x, y, z) => inner.at(x - shift(x, 0), y - shift(y, 1), z - shift(z, 2)),
    range: (box) =>
      inner.range(
        box.map(([min, max], axis) => {
          const by = shift(min, axis)
          return by === shift(max, axis) ? [min - by, max - by] : [-period[axis] / 2, period[axis] / 2]
        }),
      ),
    fill: fillMoved(inner, period, (moved, axis, { workspace, bytes, points }) =>
      workspace.kernels.fold(moved, bytes, points[axis], period[axis]),
    ),
  }
}
