import type { Vec3 } from '../schema.js'
import { compileTransfer, type TransferStop } from '../transfer.js'
import type { Cloud } from './points.js'
import { BRICK_CELLS } from './pyramid.js'
import { SPLAT, type SplatModel } from './splatModel.js'

/** Per splat: its centre in unit space and its standard deviation; then its colour, and its extinction × volume. */
export const GAUSSIAN_STRIDE = 8
/** Gaussians this wide, on a grid of spacing 1, sum to an even field within 2%. */
const GRID_DEVIATION = 0.55

/** One for each point that shows. At its centre, its extinction is that of its value. */
export function gaussiansOfCloud(
  { positions, radii, values, colors }: Cloud,
  transfer: readonly TransferStop[],
): Float32Array {
  const matterAt = compileTransfer(transfer)
  const gaussians = new Float32Array(radii.length * GAUSSIAN_STRIDE)
  let end = 0
  radii.forEach((radius, i) => {
    const [red, green, blue, extinction, emission] = matterAt(values[i])
    if (extinction === 0) return
    const color = [red, green, blue].map((part, k) => (colors?.[3 * i + k] ?? part) * (1 + emission))
    gaussians.set(
      [
        ...positions.subarray(3 * i, 3 * i + 3),
        radius / 2,
        ...color,
        extinction * (2 * Math.PI) ** 1.5 * (radius / 2) ** 3,
      ],
      end,
    )
    end += GAUSSIAN_STRIDE
  })
  return gaussians.subarray(0, end)
}

/** One for each leaf that shows, with its mean value and none of its detail. */
export function gaussiansOfModel(
  { dims, spacing, splats, range }: SplatModel,
  transfer: readonly TransferStop[],
): Float32Array {
  const matterAt = compileTransfer(transfer)
  const longest = Math.max(...dims.map((size, axis) => size * spacing[axis]))
  const gaussians: number[] = []

  /** A Gaussian as wide as a large leaf would spill far beyond it, so such a leaf is cut up. */
  function add(page: readonly number[], level: number, matter: number[]): void {
    const side = BRICK_CELLS << level
    if (page.some((place, axis) => place * side >= Math.max(dims[axis] - 1, 1))) return
    if (level > 0 && side > Math.max(...dims) / 16) {
      for (let octant = 0; octant < 8; octant++)
        add(
          page.map((place, axis) => 2 * place + ((octant >> axis) & 1)),
          level - 1,
          matter,
        )
      return
    }
    const lengths = page.map((place, axis) =>
      dims[axis] - place * side <= side + 1 ? dims[axis] - place * side : side,
    )
    const center = page.map(
      (place, axis) => ((place * side + lengths[axis] / 2 - dims[axis] / 2) * spacing[axis]) / longest,
    ) as Vec3
    const volume = lengths.reduce((product, length, axis) => (product * length * spacing[axis]) / longest, 1)
    gaussians.push(
      ...center,
      GRID_DEVIATION * Math.cbrt(volume),
      ...matter.slice(0, 3).map((part) => part * (1 + matter[4])),
      matter[3] * volume,
    )
  }

  for (let at = 0; at < splats.length; at += SPLAT.stride) {
    const matter = matterAt(range[0] + splats[at + SPLAT.mean] * (range[1] - range[0]))
    if (splats[at + SPLAT.isLeaf] && matter[3] > 0)
      add([...splats.subarray(at, at + 3)], splats[at + SPLAT.level], matter)
  }
  return Float32Array.from(gaussians)
}

const DEPTH_BINS = 4096

/** Writes three vertices per Gaussian, farthest along `ahead` first. A vertex is 4 × the Gaussian's index + its corner. */
export function sortGaussians(gaussians: Float32Array, [x, y, z]: Vec3, vertices: Float32Array): void {
  const scale = (DEPTH_BINS - 1) / (Math.abs(x) + Math.abs(y) + Math.abs(z))
  const bins = new Uint16Array(gaussians.length / GAUSSIAN_STRIDE)
  const starts = new Uint32Array(DEPTH_BINS + 1)
  for (let i = 0, at = 0; i < bins.length; i++, at += GAUSSIAN_STRIDE) {
    bins[i] = (DEPTH_BINS - 1) / 2 - scale * (gaussians[at] * x + gaussians[at + 1] * y + gaussians[at + 2] * z)
    starts[bins[i] + 1]++
  }
  for (let bin = 1; bin < DEPTH_BINS; bin++) starts[bin] += starts[bin - 1]
  for (let i = 0; i < bins.length; i++) {
    const first = 3 * starts[bins[i]]++
    for (let corner = 0; corner < 3; corner++) vertices[first + corner] = 4 * i + corner
  }
}
