// The densities that transform another density's space.

import type { Vec3 } from '../../schema.js'
import { add, dot, scaled } from '../../vector.js'
import type { DensityField } from './field.js'
import { plainField } from './field.js'
import { fillLinear, linearRange } from './sources.js'

interface Placement {
  /** The matrix and the translation from the outer space to the inner. */
  readonly rows: Vec3[]
  readonly shifts: number[]
  toInner(point: Vec3): Vec3
  toOuter(point: Vec3): Vec3
}

export function placementOf(position: Vec3, rotation: Vec3, scale: Vec3): Placement {
  const rows = [0, 1, 2].map((axis) => {
    const row = [0, 1, 2].map((other) => Number(other === axis)) as Vec3
    for (const about of [2, 0, 1]) {
      const [u, v, cosine, sine] = [
        (about + 1) % 3,
        (about + 2) % 3,
        Math.cos(rotation[about]),
        Math.sin(rotation[about]),
      ]
      ;[row[u], row[v]] = [cosine * row[u] - sine * row[v], sine * row[u] + cosine * row[v]]
    }
    return scaled(row, 1 / scale[axis])
  })
  const shifts = rows.map((row) => -dot(row, position))
  return {
    rows,
    shifts,
    toInner: (point) => rows.map((row, axis) => dot(row, point) + shifts[axis]) as Vec3,
    toOuter: (point) => rows.reduce((sum, row, axis) => add(sum, row, point[axis] * scale[axis] ** 2), position),
  }
}

/** Scales, rotates by Babylon's Euler angles (roll about z, then pitch about x, then yaw about y), and translates. */
export function placedField(
  inner: DensityField,
  position: Vec3,
  rotation: Vec3 = [0, 0, 0],
  scale: Vec3 = [1, 1, 1],
): DensityField {
  const { rows, shifts } = placementOf(position, rotation, scale)
  const gain = Math.min(...scale)
  return {
    at: (x, y, z) =>
      gain *
      inner.at(
        dot(rows[0], [x, y, z]) + shifts[0],
        dot(rows[1], [x, y, z]) + shifts[1],
        dot(rows[2], [x, y, z]) + shifts[2],
      ),
    range(box) {
      const [min, max] = inner.range(rows.map((row, axis) => linearRange(row, shifts[axis], box)))
      return [gain * min, gain * max]
    },
    fill: (out, { workspace, bytes, points }) =>
      workspace.scoped(() => {
        const moved = rows.map((row, axis) => {
          const address = workspace.allocate(bytes)
          fillLinear(address, row, shifts[axis], { workspace, bytes, points })
          return address
        })
        inner.fill(out, { workspace, bytes, points: moved as Vec3 })
        if (gain !== 1) workspace.kernels.addScaled(out, bytes, out, gain - 1)
      }),
  }
}

export function twistedField(inner: DensityField, rate: number): DensityField {
  const across = (x: number, y: number, z: number): number => x * Math.cos(rate * y) - z * Math.sin(rate * y)
  const along = (x: number, y: number, z: number): number => across(z, y, -x)
  const rotated = [across, along].map((at) => plainField(at, () => [0, 0]))
  return {
    at: (x, y, z) => inner.at(across(x, y, z), y, along(x, y, z)),
    range([xs, ys, zs]) {
      const reach = Math.hypot(Math.max(-xs[0], xs[1]), Math.max(-zs[0], zs[1]))
      return inner.range([[-reach, reach], ys, [-reach, reach]])
    },
    fill: (out, batch) =>
      batch.workspace.scoped(() => {
        const [xs, zs] = rotated.map((field) => {
          const address = batch.workspace.allocate(batch.bytes)
          field.fill(address, batch)
          return address
        })
        inner.fill(out, { ...batch, points: [xs, batch.points[1], zs] })
      }),
  }
}
