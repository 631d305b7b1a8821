// The two-level volume of Guillaume Gilet's thesis (2009), chapter 6: an octree of splats, with detail in 3D bricks.
import { toHalf } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Volume, VoxelArray } from './volume.js'

/** Cells along a brick's side. volume.glsl and volume.wgsl have the same number. */
export const BRICK_CELLS = 8
/** A brick repeats its neighbours' first voxels, so that filtering leaves no seam. */
export const BRICK_SIDE = BRICK_CELLS + 1

/** A leaf of the octree. Its values are shares of the model's range. */
export interface Splat {
  /** Its lowest corner and its side, in bricks. */
  readonly corner: Vec3
  readonly side: number
  readonly min: number
  readonly max: number
  readonly mean: number
  /** Where its detail is in the atlas, in bricks. A uniform splat has none. */
  brick?: Vec3
}

export interface SplatModel extends Omit<Volume, 'data'> {
  /** The data values that shares 0 and 1 stand for. */
  readonly range: readonly [low: number, high: number]
  /** The highest value in the data. */
  readonly peak: number
  /** Bricks along each axis of the volume. */
  readonly pages: Vec3
  readonly splats: readonly Splat[]
  readonly atlasDims: Vec3
  /** Bytes for data of at most 256 whole values; otherwise half floats. */
  readonly atlas: Uint8Array | Uint16Array
}

export interface SplatRequest {
  readonly volume: Volume
  readonly maxTextureSide: number
}

export function buildSplatModel({ volume, maxTextureSide }: SplatRequest): SplatModel {
  const { data, ...geometry } = volume
  const { low, peak, fitsBytes } = survey(data)
  const span = fitsBytes ? 255 : peak - low || 1
  const pages = volume.dims.map((size) => Math.max(Math.ceil((size - 1) / BRICK_CELLS), 1)) as Vec3
  const shares = new Float64Array(BRICK_SIDE ** 3)

  function subdivide(corner: Vec3, side: number): Splat[] {
    if (corner.some((place, axis) => place >= pages[axis])) return []
    if (side === 1) return [{ corner, side, ...summarise(readBrick(volume, corner, low, span, shares)) }]
    const children = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((octant) =>
      subdivide(corner.map((place, axis) => place + (((octant >> axis) & 1) * side) / 2) as Vec3, side / 2),
    )
    const isUniform = children.every(({ min, max }) => min === max && min === children[0].min)
    return isUniform ? [{ ...children[0], side }] : children
  }
  const splats = subdivide([0, 0, 0], 2 ** Math.ceil(Math.log2(Math.max(...pages))))

  const detailed = splats.filter(({ min, max }) => max > min)
  const across = Math.max(Math.ceil(Math.cbrt(detailed.length)), 1)
  const atlasDims = [across, across, Math.ceil(detailed.length / across ** 2) || 1].map(
    (bricks) => bricks * BRICK_SIDE,
  ) as Vec3
  if (Math.max(...atlasDims, ...pages) > maxTextureSide) {
    throw new Error(
      `its detail needs a 3D texture past this device's limit of ${maxTextureSide} a side: use a smaller volume`,
    )
  }
  const atlas = new (fitsBytes ? Uint8Array : Uint16Array)(atlasDims[0] * atlasDims[1] * atlasDims[2])
  detailed.forEach((splat, i) => {
    splat.brick = [i % across, Math.floor(i / across) % across, Math.floor(i / across ** 2)]
    writeBrick(atlas, atlasDims, splat.brick, readBrick(volume, splat.corner, low, span, shares))
  })
  return { ...geometry, range: [low, low + span], peak, pages, splats, atlasDims, atlas }
}

function survey(data: VoxelArray): { low: number; peak: number; fitsBytes: boolean } {
  let low = Number.POSITIVE_INFINITY
  let peak = Number.NEGATIVE_INFINITY
  let isWhole = true
  for (let i = 0; i < data.length; i++) {
    const value = data[i]
    if (!Number.isFinite(value)) continue
    if (value < low) low = value
    if (value > peak) peak = value
    isWhole &&= Number.isInteger(value)
  }
  if (low > peak) return { low: 0, peak: 0, fitsBytes: true }
  // Few whole values, as in a mask, would leave a transfer function only a few of the table's entries.
  return { low, peak, fitsBytes: isWhole && peak - low <= 255 && peak - low >= 64 }
}

/** Fills `shares` with a brick's voxels. Past the volume's border they repeat it; one that is not finite is 0. */
function readBrick(
  { dims, data }: Volume,
  corner: Vec3,
  low: number,
  span: number,
  shares: Float64Array,
): Float64Array {
  const [x0, y0, z0] = corner.map((place) => place * BRICK_CELLS)
  let at = 0
  for (let z = z0; z < z0 + BRICK_SIDE; z++) {
    for (let y = y0; y < y0 + BRICK_SIDE; y++) {
      const row = (Math.min(z, dims[2] - 1) * dims[1] + Math.min(y, dims[1] - 1)) * dims[0]
      for (let x = x0; x < x0 + BRICK_SIDE; x++) {
        const value = data[row + Math.min(x, dims[0] - 1)]
        shares[at++] = Number.isFinite(value) ? (value - low) / span : 0
      }
    }
  }
  return shares
}

function summarise(shares: Float64Array): Pick<Splat, 'min' | 'max' | 'mean'> {
  let [min, max, sum] = [1, 0, 0]
  for (let i = 0; i < shares.length; i++) {
    if (shares[i] < min) min = shares[i]
    if (shares[i] > max) max = shares[i]
    sum += shares[i]
  }
  return { min, max, mean: min === max ? min : sum / shares.length }
}

function writeBrick(atlas: Uint8Array | Uint16Array, dims: Vec3, brick: Vec3, shares: Float64Array): void {
  const [x0, y0, z0] = brick.map((place) => place * BRICK_SIDE)
  const isBytes = atlas instanceof Uint8Array
  let at = 0
  for (let z = z0; z < z0 + BRICK_SIDE; z++) {
    for (let y = y0; y < y0 + BRICK_SIDE; y++) {
      const row = (z * dims[1] + y) * dims[0]
      for (let x = x0; x < x0 + BRICK_SIDE; x++, at++)
        atlas[row + x] = isBytes ? Math.round(shares[at] * 255) : toHalf(shares[at])
    }
  }
}
