import { RecentCache } from '../../collections.js'
import { fromBase64 } from '../../files/base64.js'
import { trilinear } from '../lattice.js'
import type { DensityOf } from './density.js'
import type { DensityField } from './field.js'
import { plainField } from './field.js'

/** A signed byte b stands for a distance of ±(b / 127)² grid lengths, so the steps are finest at the surface. */
export function encodeDistance(share: number): number {
  return Math.sign(share) * Math.round(127 * Math.sqrt(Math.min(Math.abs(share), 1)))
}

const decoded = /* @__PURE__ */ new RecentCache<string, Float32Array>(4)

/** A grid of distances whose border is all air. Beyond the grid, the distance to that is taken off. */
export function distanceGridField({ min, dims, spacing, data }: DensityOf<'distanceGrid'>): DensityField {
  const shares = decoded.get(data, () =>
    Float32Array.from(Int8Array.from(fromBase64(data, 'data')), (byte) => (byte * Math.abs(byte)) / 127 ** 2),
  )
  const longest = spacing * Math.max(...dims)
  const gapOf = (from: number, to: number, axis: number): number =>
    Math.max(min[axis] - to, from - min[axis] - (dims[axis] - 1) * spacing, 0)
  return plainField(
    (x, y, z) =>
      longest * trilinear(shares, dims, (x - min[0]) / spacing, (y - min[1]) / spacing, (z - min[2]) / spacing) -
      Math.sqrt(gapOf(x, x, 0) ** 2 + gapOf(y, y, 1) ** 2 + gapOf(z, z, 2) ** 2),
    (box) => {
      const nearest = Math.hypot(...box.map(([from, to], axis) => gapOf(from, to, axis)))
      const farthest = Math.hypot(...box.map(([from, to], axis) => gapOf(to, from, axis)))
      return [-longest - farthest, nearest > 0 ? -nearest : longest]
    },
  )
}
