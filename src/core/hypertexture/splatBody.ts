import { clamp } from '../scalar.js'
import { parseNumber, type Vec3 } from '../schema.js'
import { MAX_SPLATS } from './body.js'
import { type BodyField, bakeMeshField, gridFor, type MeshField, packField, type Triangles } from './shapeField.js'

/** Kernels within about this many cells of each other melt together. */
const MELT = 0.7
/** How far outside a kernel, in cells, the field is true. Beyond that it only says that the surface is farther. */
const REACH = 5
/** Samples across splats that are fitted to a mesh. */
const FIT_RESOLUTION = 56

/**
 * Samples splats, each x, y, z and radius. A splat's kernel is exp((r² − d²) / 2rm), which is 1 at its radius; the body
 * is where the kernels sum to more than 1, and m times the logarithm of that sum is, near there, the depth inside it.
 */
export function sampleSplats(splats: ArrayLike<number>, resolution: number, swell = 0): BodyField {
  const { middle, half } = boundsOf(splats)
  const cell = (2 * Math.max(...half, 1e-6)) / resolution
  const melt = MELT * cell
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
        factors[i] = Math.exp((radius ** 2 / 3 - ((i - place) * cell) ** 2) / (2 * radius * melt))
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
  for (let i = 0; i < sums.length; i++) depths[i] = sums[i] === 0 ? -reach : Math.max(melt * Math.log(sums[i]), -reach)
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

/** Outside a kernel its logarithm falls ever faster. This holds it to a slope of 1 along each axis, so that rays can leap. */
function limitSlope(depths: Float32Array, [sizeX, sizeY]: Vec3, cell: number): void {
  for (const way of [1, -1]) {
    const [dx, dy, dz] = [way, way * sizeX, way * sizeX * sizeY]
    for (let at = way > 0 ? dz : depths.length - 1 + dz; at >= 0 && at < depths.length; at += way) {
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

/** Up to `count` balls inside a field, largest first, each at the deepest sample that those before it leave bare. */
function packBalls(field: BodyField, count: number): number[] {
  const { cell, texels } = field
  const depthAt = (i: number): number => texels[4 * i + 3]
  const candidates = Array.from({ length: texels.length / 4 }, (_, i) => i)
    .filter((i) => depthAt(i) > 0.4 * cell)
    .sort((a, b) => depthAt(b) - depthAt(a))
  const pack = (slack: number): number[] => {
    const balls: number[] = []
    for (const i of candidates) {
      const [x, y, z] = placeOf(field, i)
      let isBare = true
      for (let at = balls.length - 4; at >= 0 && isBare; at -= 4) {
        isBare =
          Math.sqrt((x - balls[at]) ** 2 + (y - balls[at + 1]) ** 2 + (z - balls[at + 2]) ** 2) + depthAt(i) >
          balls[at + 3] + slack
      }
      if (isBare && balls.push(x, y, z, depthAt(i)) > 4 * count) break
    }
    return balls
  }
  // The finest fit that `count` balls can finish, so that thin parts get their share.
  let best = pack(1)
  for (let slack = 0.25; slack > 0.3 * cell; slack *= 0.75) {
    const balls = pack(slack)
    if (balls.length > 4 * count) break
    best = balls
  }
  return best
}

/** Splats that fill a mesh: x, y, z and radius for each, in the mesh's own units. */
export function fitSplats(
  mesh: { positions: ArrayLike<number>; indices: ArrayLike<number> },
  count = 400,
): Float32Array {
  parseNumber(count, 'count', { whole: true, min: 1, max: MAX_SPLATS })
  const field = bakeMeshField({
    positions: Float32Array.from(mesh.positions),
    indices: Uint32Array.from(mesh.indices),
    shell: 0.05,
  })
  return Float32Array.from(packBalls(field, count), (part, i) => part * field.longestSide + (field.center[i % 4] ?? 0))
}

/** A mesh's field, by way of the splats that fill it. */
export function bakeSplatField({ count, ...triangles }: Triangles & { count: number }): MeshField {
  const field = bakeMeshField({ ...triangles, shell: 0.05 })
  return { ...field, ...sampleSplats(slimmed(packBalls(field, count), field), FIT_RESOLUTION, 0.05), kind: 'sheet' }
}

/** Kernels that melt together swell. Each is shrunk by the mean excess over the part of the surface that it makes. */
function slimmed(balls: number[], field: BodyField): number[] {
  const melt = MELT / FIT_RESOLUTION
  const [excesses, totals, kernels] = [0, 1, 2].map(() => new Float64Array(balls.length / 4))
  for (let i = 0; i < field.texels.length / 4; i++) {
    const depth = field.texels[4 * i + 3]
    if (Math.abs(depth) > field.cell / 4) continue
    const [x, y, z] = placeOf(field, i)
    let sum = 0
    for (let k = 0, at = 0; at < balls.length; k++, at += 4) {
      const squared = (x - balls[at]) ** 2 + (y - balls[at + 1]) ** 2 + (z - balls[at + 2]) ** 2
      kernels[k] = Math.exp((balls[at + 3] ** 2 - squared) / (2 * balls[at + 3] * melt))
      sum += kernels[k]
    }
    const excess = melt * Math.log(sum) - depth
    for (let k = 0; k < kernels.length && excess > 0; k++) {
      excesses[k] += (excess * kernels[k]) / sum
      totals[k] += kernels[k] / sum
    }
  }
  return balls.map((part, at) =>
    at % 4 === 3 ? Math.max(part - excesses[at >> 2] / (totals[at >> 2] || 1), part / 2) : part,
  )
}

function placeOf({ dims, cell }: BodyField, sample: number): number[] {
  return [sample % dims[0], Math.floor(sample / dims[0]) % dims[1], Math.floor(sample / dims[0] / dims[1])].map(
    (place, axis) => (place - (dims[axis] - 1) / 2) * cell,
  )
}
