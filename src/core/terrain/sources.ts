// The densities that stand on their own.
import { noise, octaveWeights } from '../noise.js'
import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { DensityOf } from './density.js'
import type { DensityField } from './field.js'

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

export function planeField({ normal, offset }: DensityOf<'plane'>): DensityField {
  const slope = normal.map((part) => -part / Math.hypot(...normal))
  return {
    at: (x, y, z) => offset + slope[0] * x + slope[1] * y + slope[2] * z,
    range(box) {
      const end = (side: number): number =>
        slope.reduce((sum, part, axis) => sum + part * box[axis][part > 0 ? side : 1 - side], offset)
      return [end(0), end(1)]
    },
    fill(out, { workspace: { kernels }, bytes, points }) {
      kernels.fill(out, bytes, offset)
      for (const axis of [0, 1, 2]) if (slope[axis] !== 0) kernels.addScaled(out, bytes, points[axis], slope[axis])
    },
  }
}

export function noiseField({ frequency, amplitude, octaves, seed }: Omit<DensityOf<'noise'>, 'type'>): DensityField {
  const layers = octaveWeights(octaves, 0.5).map((weight, octave) => ({
    scale: frequency.map((part) => part * 2 ** octave) as Vec3,
    weight: weight * amplitude,
    // Spreading the seeds keeps seed 2's first octave from being seed 1's second.
    key: seed + octave * 7919,
  }))
  return {
    at(x, y, z) {
      let sum = 0
      for (const { scale, weight, key } of layers) sum += weight * noise(x * scale[0], y * scale[1], z * scale[2], key)
      return sum
    },
    range: () => [-Math.abs(amplitude), Math.abs(amplitude)],
    fill(out, { workspace: { kernels }, bytes, points }) {
      kernels.fill(out, bytes, 0)
      for (const { scale, weight, key } of layers) kernels.addNoise(out, bytes, ...points, ...scale, weight, key)
    },
  }
}
