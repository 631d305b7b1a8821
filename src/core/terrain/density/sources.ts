// The primitive densities: the leaves of a density tree.

import { cellAt } from '../../cellular.js'
import { noise, octaveWeights } from '../../noise.js'
import { clamp } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { dot, length } from '../../vector.js'
import type { Address } from '../../wasm/kernels.js'
import { trilinear } from '../lattice.js'
import type { DensityOf } from './density.js'
import type { Batch, Box, DensityField, Interval } from './field.js'
import { distanceRange, plainField } from './field.js'

export function constantField(value: number): DensityField {
  return {
    at: () => value,
    range: () => [value, value],
    fill: (out, { workspace, bytes }) => workspace.kernels.fill(out, bytes, value),
  }
}

export function capsuleField(from: Vec3, to: Vec3, radius: number): DensityField {
  const [ax, ay, az] = to.map((end, axis) => end - from[axis])
  const inverse = 1 / (ax * ax + ay * ay + az * az || Number.POSITIVE_INFINITY)
  function at(x: number, y: number, z: number): number {
    const [dx, dy, dz] = [x - from[0], y - from[1], z - from[2]]
    const share = clamp((dx * ax + dy * ay + dz * az) * inverse, 0, 1)
    return radius - Math.sqrt((dx - ax * share) ** 2 + (dy - ay * share) ** 2 + (dz - az * share) ** 2)
  }
  return {
    at,
    range(box) {
      // The distance is at least the gap between the two bounding boxes, and greatest at a corner since it is convex.
      const gaps = box.map(([min, max], axis) =>
        Math.max(0, min - Math.max(from[axis], to[axis]), Math.min(from[axis], to[axis]) - max),
      )
      const corners = box[0].flatMap((x) => box[1].flatMap((y) => box[2].map((z) => at(x, y, z))))
      return [Math.min(...corners), radius - Math.hypot(...gaps)]
    },
    fill: (out, { workspace, bytes, points }) =>
      workspace.kernels.capsule(out, bytes, ...points, ...from, ax, ay, az, radius),
  }
}

export function linearRange(slope: readonly number[], offset: number, box: Box): Interval {
  const end = (side: number): number =>
    slope.reduce((sum, part, axis) => sum + part * box[axis][part > 0 ? side : 1 - side], offset)
  return [end(0), end(1)]
}

export function fillLinear(
  out: Address,
  slope: readonly number[],
  offset: number,
  { workspace: { kernels }, bytes, points }: Batch,
): void {
  kernels.fill(out, bytes, offset)
  for (const axis of [0, 1, 2]) if (slope[axis] !== 0) kernels.addScaled(out, bytes, points[axis], slope[axis])
}

export function planeField({ normal, offset }: DensityOf<'plane'>): DensityField {
  const slope = normal.map((part) => -part / Math.hypot(...normal))
  return {
    at: (x, y, z) => offset + slope[0] * x + slope[1] * y + slope[2] * z,
    range: (box) => linearRange(slope, offset, box),
    fill: (out, batch) => fillLinear(out, slope, offset, batch),
  }
}

export function torusField(radius: number, tube: number): DensityField {
  const at: DensityField['at'] = (x, y, z) => tube - Math.hypot(Math.hypot(x, z) - radius, y)
  return {
    at,
    range: (box) => distanceRange(at, box),
    fill: (out, { workspace, bytes, points }) => workspace.kernels.torus(out, bytes, ...points, radius, tube),
  }
}

export function boxField(size: Vec3, rounding: number): DensityField {
  const radius = Math.min(rounding, Math.min(...size) / 2)
  const half = size.map((side) => side / 2 - radius) as Vec3
  function at(x: number, y: number, z: number): number {
    const [u, v, w] = [Math.abs(x) - half[0], Math.abs(y) - half[1], Math.abs(z) - half[2]]
    return (
      radius -
      Math.sqrt(Math.max(u, 0) ** 2 + Math.max(v, 0) ** 2 + Math.max(w, 0) ** 2) -
      Math.min(Math.max(u, v, w), 0)
    )
  }
  return {
    at,
    // The density falls with |x|, |y| and |z|, so its extremes are at the points farthest from and nearest the centre.
    range: (box) => [
      at(...(box.map(([min, max]) => Math.max(-min, max)) as Vec3)),
      at(...(box.map(([min, max]) => clamp(0, min, max)) as Vec3)),
    ],
    fill: (out, { workspace, bytes, points }) => workspace.kernels.box(out, bytes, ...points, ...half, radius),
  }
}

export function waveField({ frequency, amplitude }: DensityOf<'wave'>): DensityField {
  return plainField(
    (x, y, z) => amplitude * Math.cos(2 * Math.PI * dot(frequency, [x, y, z])),
    () => [-Math.abs(amplitude), Math.abs(amplitude)],
  )
}

export function cellularField({ frequency: [fx, fy, fz], amplitude, seed }: DensityOf<'cellular'>): DensityField {
  return plainField(
    (x, y, z) => amplitude * Math.max(1 - 2 * length(cellAt([x * fx, y * fy, z * fz], 0, seed).offset), -1),
    () => [-Math.abs(amplitude), Math.abs(amplitude)],
  )
}

/** Each chunk's task compiles its density anew, and large data is worth scanning only once. */
const extremes = /* @__PURE__ */ new WeakMap<readonly number[], Interval>()

function extremesOf(data: readonly number[]): Interval {
  const found = extremes.get(data) ?? [data.reduce((a, b) => Math.min(a, b)), data.reduce((a, b) => Math.max(a, b))]
  extremes.set(data, found)
  return found
}

/** A height map's range is read from its samples while a box covers no more of them than this. */
const MOST_SCANNED = 2 ** 14

export function heightMapField({ width, depth, data, spacing }: DensityOf<'heightMap'>): DensityField {
  const dims = [width, depth, 1]
  const placeOf = (part: number, size: number): number => part / spacing + (size - 1) / 2
  const spanOf = ([min, max]: Interval, size: number): number[] =>
    [Math.floor(placeOf(min, size)), Math.ceil(placeOf(max, size))].map((end) => clamp(end, 0, size - 1))
  function heightsUnder(box: Box): Interval {
    const [[i0, i1], [k0, k1]] = [spanOf(box[0], width), spanOf(box[2], depth)]
    if ((i1 - i0 + 1) * (k1 - k0 + 1) > MOST_SCANNED) return extremesOf(data)
    let [lowest, highest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
    for (let k = k0; k <= k1; k++) {
      for (let at = k * width + i0; at <= k * width + i1; at++) {
        lowest = Math.min(lowest, data[at])
        highest = Math.max(highest, data[at])
      }
    }
    return [lowest, highest]
  }
  return plainField(
    (x, y, z) => trilinear(data, dims, placeOf(x, width), placeOf(z, depth), 0) - y,
    (box) => {
      const [lowest, highest] = heightsUnder(box)
      return [lowest - box[1][1], highest - box[1][0]]
    },
  )
}

export function gridField({ dims, spacing, data, isoValue }: DensityOf<'grid'>): DensityField {
  const [lowest, highest] = extremesOf(data)
  // Scaled so that its steepest likely slope is about 1, as a distance's is.
  const scale = (2 * Math.min(...spacing)) / (highest - lowest || 1)
  const walls = boxField(dims.map((size, axis) => size * spacing[axis]) as Vec3, 0)
  const placeOf = (part: number, axis: number): number => part / spacing[axis] + (dims[axis] - 1) / 2
  return plainField(
    (x, y, z) =>
      Math.min(
        scale * (trilinear(data, dims, placeOf(x, 0), placeOf(y, 1), placeOf(z, 2)) - isoValue),
        walls.at(x, y, z),
      ),
    (box) =>
      walls.range(box).map((end, i) => Math.min(end, scale * ([lowest, highest][i] - isoValue))) as [number, number],
  )
}

export function noiseField(
  { frequency, amplitude, octaves, seed }: Omit<DensityOf<'noise'>, 'type'>,
  isRidged = false,
): DensityField {
  const octaveTerms = octaveWeights(octaves, 0.5).map((weight, octave) => ({
    scale: frequency.map((part) => part * 2 ** octave) as Vec3,
    weight: weight * amplitude,
    // Spreading the seeds keeps seed 2's first octave from being seed 1's second.
    key: seed + octave * 7919,
  }))
  return {
    at(x, y, z) {
      let sum = 0
      for (const { scale, weight, key } of octaveTerms) {
        const value = noise(x * scale[0], y * scale[1], z * scale[2], key)
        sum += weight * (isRidged ? 1 - 2 * Math.abs(value) : value)
      }
      return sum
    },
    range: () => [-Math.abs(amplitude), Math.abs(amplitude)],
    fill(out, { workspace, bytes, points }) {
      const { kernels } = workspace
      kernels.fill(out, bytes, 0)
      workspace.scoped(() => {
        const octave = isRidged ? workspace.allocate(bytes) : out
        for (const { scale, weight, key } of octaveTerms) {
          if (isRidged) kernels.fill(octave, bytes, 0)
          kernels.addNoise(octave, bytes, ...points, ...scale, isRidged ? 1 : weight, key)
          if (isRidged) kernels.ridge(out, bytes, octave, weight)
        }
      })
    },
  }
}
