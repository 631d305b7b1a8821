import { clamp, mix } from '../../scalar.js'
import { NO_BRICK } from '../atlas.js'
import type { PageTable } from '../pageTable.js'
import { DISTANCE_UNIT } from '../pageTable.js'
import { BRICK_CELLS, BRICK_SIDE } from '../pyramid.js'
import type { SplatModel } from '../splatModel.js'

/** The samples of a probe ray in the width of one of the model's finest. */
export const PROBE_RATE = 2
const RAY_COUNT = 384
/** Roberts's additive recurrence in five dimensions, whose points spread evenly for any count. */
const RATES = [1, 2, 3, 4, 5].map((power) => 1.134724138 ** -power)

/**
 * A model's values, as shares of its range, along straight rays that cross it in all directions. `spacing` is from one
 * sample to the next, as a share of its longest side.
 */
export function probeRaysOf(model: SplatModel, pages: PageTable, spacing: number): Float32Array[] {
  const longest = Math.max(...model.dims.map((count, axis) => count * model.spacing[axis]))
  const shareAt = samplerOf(model, pages)
  return Array.from({ length: RAY_COUNT }, (_, ray) => {
    const [rise, turn, ...place] = RATES.map((rate) => (0.5 + ray * rate) % 1)
    const [z, angle] = [2 * rise - 1, 2 * Math.PI * turn]
    const direction = [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z]
    const stride = direction.map((part, axis) => (part * spacing * longest) / model.spacing[axis] || 1e-9)
    const through = place.map((share, axis) => share * (model.dims[axis] - 1))
    const walls = through.map((at, axis) => [-at / stride[axis], (model.dims[axis] - 1 - at) / stride[axis]])
    const first = Math.ceil(Math.max(...walls.map((pair) => Math.min(...pair))))
    const last = Math.floor(Math.min(...walls.map((pair) => Math.max(...pair))))
    return new Float32Array(last - first + 1).map((_, i) => {
      const along = first + i
      return shareAt(through[0] + along * stride[0], through[1] + along * stride[1], through[2] + along * stride[2])
    })
  })
}

/** The finest level at a point in voxels, to the nearest byte: what volume.glsl reads. */
function samplerOf(model: SplatModel, { texels, dims }: PageTable): (x: number, y: number, z: number) => number {
  const { atlas, atlasDims, bytesPerVoxel } = model
  const side = BRICK_CELLS << model.levels[0]
  const last = model.dims.map((count) => Math.max((count - 1) / side - 1e-3, 0))
  const row = atlasDims[0] * bytesPerVoxel
  const layer = row * atlasDims[1]
  return (voxelX, voxelY, voxelZ) => {
    const pageX = clamp(voxelX / side, 0, last[0])
    const pageY = clamp(voxelY / side, 0, last[1])
    const pageZ = clamp(voxelZ / side, 0, last[2])
    const entry = 4 * ((Math.floor(pageZ) * dims[1] + Math.floor(pageY)) * dims[0] + Math.floor(pageX))
    if (texels[entry + 2] === NO_BRICK) return texels[entry] / 255
    const span = 1 << (texels[entry + 3] % DISTANCE_UNIT)
    const x = texels[entry] + ((pageX / span) % 1) * BRICK_CELLS
    const y = texels[entry + 1] * BRICK_SIDE + ((pageY / span) % 1) * BRICK_CELLS
    const z = texels[entry + 2] * BRICK_SIDE + ((pageZ / span) % 1) * BRICK_CELLS
    const alongX = (at: number): number => mix(atlas[at], atlas[at + bytesPerVoxel], x % 1)
    const alongY = (at: number): number => mix(alongX(at), alongX(at + row), y % 1)
    const corner = Math.floor(z) * layer + Math.floor(y) * row + Math.floor(x) * bytesPerVoxel
    return mix(alongY(corner), alongY(corner + layer), z % 1) / 255
  }
}
