import type { Vec3 } from '../../schema.js'
import type { PointList, RockField } from '../rocks/rockField.js'
import { BLOCK } from './deltas.js'
import { MARGIN } from './edits.js'

/** The samples along each side of a block that has one more all round. */
export const APRON_SIDE = BLOCK + 2
const STRIDES = [1, APRON_SIDE, APRON_SIDE ** 2]

/** The index of a block's sample among those of the block with its apron. */
export function withApron(i: number): number {
  return (((i >> 6) + 1) * APRON_SIDE + ((i >> 3) & 7) + 1) * APRON_SIDE + (i & 7) + 1
}

interface Ground {
  readonly deltas: { readonly voxelSize: number }
  readonly rockField: RockField
  readonly hardnesses: readonly number[]
}

/** The highest density that mining leaves at each sample of a block. `depths` are the brush's, with an apron. */
export function ceilingsOfMining(
  depths: Float32Array,
  first: Vec3,
  { deltas: { voxelSize }, rockField, hardnesses }: Ground,
  strength = Number.POSITIVE_INFINITY,
): Float32Array {
  const groups = hardnesses.map((hardness) => Number(hardness > strength))
  const limit = (MARGIN + 1) * voxelSize
  const hard = groups.includes(1) && rockField.depthsAt(pointsOf(first, voxelSize), limit, groups).get(1)
  return new Float32Array(BLOCK ** 3).map((_, i) => {
    const at = withApron(i)
    // Trilinear interpolation adds a twelfth of the Laplacian on average, which would shrink a small hole by a tenth.
    const laplacian = STRIDES.reduce((sum, stride) => sum + depths[at - stride] + depths[at + stride], -6 * depths[at])
    const outside = laplacian / 12 - depths[at]
    if (!hard) return outside
    const depth = withoutCreases(hard, at, voxelSize)
    return depth > MARGIN * voxelSize ? Number.POSITIVE_INFINITY : Math.max(outside, depth)
  })
}

/**
 * Where two hard rocks meet, or two soft ones, the depth in hard rock touches 0 though no border is there. A sample with
 * no neighbour across a border is at least 1 / √3 voxels from it.
 */
function withoutCreases(depths: Float32Array, at: number, voxelSize: number): number {
  let [lowest, highest] = [depths[at], depths[at]]
  for (const stride of STRIDES) {
    lowest = Math.min(lowest, depths[at - stride], depths[at + stride])
    highest = Math.max(highest, depths[at - stride], depths[at + stride])
  }
  const [least, noise] = [voxelSize / Math.sqrt(3), voxelSize / 100]
  if (lowest > -noise && highest > noise) return Math.max(depths[at], least)
  return highest < noise ? Math.min(depths[at], -least) : depths[at]
}

function pointsOf(first: Vec3, voxelSize: number): PointList {
  const along = (axis: number): Float32Array =>
    new Float32Array(APRON_SIDE ** 3).map(
      (_, i) => (first[axis] - 1 + (Math.floor(i / STRIDES[axis]) % APRON_SIDE)) * voxelSize,
    )
  return [along(0), along(1), along(2)]
}
