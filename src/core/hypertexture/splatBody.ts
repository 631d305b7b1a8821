import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import { type BodyField, gridFor, packField } from './shapeField.js'

/** The width, in cells, over which neighbouring kernels blend: the m of `sampleSplats`. */
export const MELT = 0.7
/** How far outside a splat's radius, in cells, its kernel is evaluated. Farther out the depth is clamped. */
const REACH = 5

/**
 * Samples splats, each x, y, z and radius. A splat's kernel is exp((r² − d²) / 2rm), which is 1 at its radius; the body
 * is where the kernels sum to more than 1, and m times the logarithm of that sum is, near there, the depth inside it.
 */
export function sampleSplats(splats: ArrayLike<number>, resolution: number, swell = 0): BodyField {
  const { middle, half } = boundsOf(splats)
  const cell = (2 * Math.max(...half, 1e-6)) / resolution
  const blendWidth = MELT * cell
  const dims = gridFor(half.map((part) => part + 1.5 * cell) as Vec3, cell)
  const reach = REACH * cell + swell
  const sums = new Float64Array(dims[0] * dims[1] * dims[2])
  const [xs, ys, zs] = dims.map((size) => new Float64Array(size))

  for (let at = 0; at < splats.length; at += 4) {
    const radius = splats[at + 3]
    if (radius === 0) continue
    // A Gaussian is the product of one per axis.
    const [[x0, x1], [y0, y1], [z0, z1]] = [xs, ys, zs].map((factors, axis) => {
      const place = (splats[at + axis] - middle[axis]) / cell + (dims[axis] - 1) / 2
      const ends = [-1, 1].map((side) => clamp(Math.round(place + (side * (radius + reach)) / cell), 0, dims[axis] - 1))
      for (let i = ends[0]; i <= ends[1]; i++)
        factors[i] = Math.exp((radius ** 2 / 3 - ((i - place) * cell) ** 2) / (2 * radius * blendWidth))
      return ends
    })
    for (let z = z0; z <= z1; z++) {
      for (let y = y0; y <= y1; y++) {
        const [row, factor] = [(z * dims[1] + y) * dims[0], ys[y] * zs[z]]
        for (let x = x0; x <= x1; x++) sums[row + x] += factor * xs[x]
      }
    }
  }
  const depths = new Float32Array(sums.length)
  for (let i = 0; i < sums.length; i++)
    depths[i] = sums[i] === 0 ? -reach : Math.max(blendWidth * Math.log(sums[i]), -reach)
  limitSlope(depths, dims, cell)
  return {
    dims,
    middle,
    cell,
    texels: packField(depths, dims, cell),
    half: half.map((part) => part + 2 * cell) as Vec3,
    slope: Math.sqrt(3),
  }
}

/**
 * Outside a kernel, its logarithm falls quadratically and overstates the distance. Two sweeps limit the slope to 1
 * along each axis, so that the field is safe for sphere tracing.
 */
function limitSlope(depths: Float32Array, [sizeX, sizeY]: Vec3, cell: number): void {
  for (const direction of [1, -1]) {
    const [dx, dy, dz] = [direction, direction * sizeX, direction * sizeX * sizeY]
    for (let at = direction > 0 ? dz : depths.length - 1 + dz; at >= 0 && at < depths.length; at += direction) {
      if (depths[at] < 0)
        depths[at] = Math.max(
          depths[at],
          Math.min(Math.max(depths[at - dx], depths[at - dy], depths[at - dz]), 0) - cell,
        )
    }
  }
}

function boundsOf(splats: ArrayLike<number>): { middle: Vec3; half: Vec3 } {
  const ends = [0, 1, 2].map((axis) => {
    let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
    for (let at = 0; at < splats.length; at += 4) {
      if (splats[at + 3] === 0) continue
      min = Math.min(min, splats[at + axis] - splats[at + 3])
      max = Math.max(max, splats[at + axis] + splats[at + 3])
    }
    return min < max ? [min, max] : [0, 0]
  })
  return {
    middle: ends.map(([min, max]) => (min + max) / 2) as Vec3,
    half: ends.map(([min, max]) => (max - min) / 2) as Vec3,
  }
}
