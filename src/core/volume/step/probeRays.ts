import { clamp, mix } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add } from '../../vector.js'
import { NO_BRICK } from '../atlas.js'
import type { PageTable } from '../pageTable.js'
import { CODE_UNIT } from '../pageTable.js'
import { BRICK_CELLS, BRICK_SIDE } from '../pyramid.js'
import type { SplatModel } from '../splatModel.js'

/** The samples of a probe ray in the width of one of the model's finest. */
export const PROBE_RATE = 2
/** The gradient is taken this many samples from a point, along each axis. */
export const GRADIENT_REACH = 0.6
const RAY_COUNT = 384
/** Roberts's additive recurrence in five dimensions, whose points spread evenly for any count. */
const RATES = [1, 2, 3, 4, 5].map((power) => 1.134724138 ** -power)
const TETRAHEDRON: readonly Vec3[] = [
  [-1, -1, -1],
  [1, -1, 1],
  [-1, 1, 1],
  [1, 1, -1],
]

/** A model along a straight line. */
export interface ProbeRay {
  readonly heading: Vec3
  /** At each sample: the value as a share of the range, and the index of its page in the page table. */
  readonly shares: Float32Array
  readonly pages: Uint32Array
  /** The direction in which the value falls at a place, in samples, along the ray: `fall` in volume.glsl, in shares. */
  fallAt(place: number): Vec3
}

/** Rays that cross a model in all directions. `spacing` is from one sample to the next, as a share of its longest side. */
export function probeRaysOf(model: SplatModel, table: PageTable, spacing: number): ProbeRay[] {
  const longest = Math.max(...model.dims.map((count, axis) => count * model.spacing[axis]))
  const { entryAt, shareAt } = samplerOf(model, table)
  const reach = GRADIENT_REACH * 2 ** model.levels[0]
  return Array.from({ length: RAY_COUNT }, (_, ray) => {
    const [rise, turn, ...place] = RATES.map((rate) => (0.5 + ray * rate) % 1)
    const [z, angle] = [2 * rise - 1, 2 * Math.PI * turn]
    const heading: Vec3 = [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z]
    const stride = heading.map((part, axis) => (part * spacing * longest) / model.spacing[axis] || 1e-9) as Vec3
    const through = place.map((share, axis) => share * (model.dims[axis] - 1)) as Vec3
    const walls = through.map((at, axis) => [-at / stride[axis], (model.dims[axis] - 1 - at) / stride[axis]])
    const first = Math.ceil(Math.max(...walls.map((pair) => Math.min(...pair))))
    const count = Math.floor(Math.min(...walls.map((pair) => Math.max(...pair)))) - first + 1
    const pointAt = (sample: number): Vec3 => add(through, stride, first + sample)
    return {
      heading,
      shares: new Float32Array(count).map((_, i) => shareAt(pointAt(i))),
      pages: new Uint32Array(count).map((_, i) => entryAt(pointAt(i))),
      fallAt: (sample) =>
        TETRAHEDRON.reduce((sum, corner) => add(sum, corner, -shareAt(add(pointAt(sample), corner, reach))), [0, 0, 0]),
    }
  })
}

/** The finest level at a point in voxels: what volume.glsl reads. */
function samplerOf(
  model: SplatModel,
  { texels, dims }: PageTable,
): Record<'entryAt' | 'shareAt', (at: Vec3) => number> {
  const { atlas, atlasDims, bytesPerVoxel } = model
  const side = BRICK_CELLS << model.levels[0]
  const last = model.dims.map((count) => Math.max((count - 1) / side - 1e-3, 0))
  const row = atlasDims[0] * bytesPerVoxel
  const layer = row * atlasDims[1]
  const pageAt = (point: Vec3, axis: number): number => clamp(point[axis] / side, 0, last[axis])
  const entryAt = (point: Vec3): number =>
    (Math.floor(pageAt(point, 2)) * dims[1] + Math.floor(pageAt(point, 1))) * dims[0] + Math.floor(pageAt(point, 0))
  const valueAt = (at: number): number => atlas[at] + (bytesPerVoxel === 2 ? atlas[at + 1] / 255 : 0)
  const shareAt = (point: Vec3): number => {
    const entry = 4 * entryAt(point)
    if (texels[entry + 2] === NO_BRICK) return (texels[entry] + texels[entry + 1] / 255) / 255
    const span = 1 << (texels[entry + 3] % CODE_UNIT)
    const x = texels[entry] + ((pageAt(point, 0) / span) % 1) * BRICK_CELLS
    const y = texels[entry + 1] * BRICK_SIDE + ((pageAt(point, 1) / span) % 1) * BRICK_CELLS
    const z = texels[entry + 2] * BRICK_SIDE + ((pageAt(point, 2) / span) % 1) * BRICK_CELLS
    const alongX = (at: number): number => mix(valueAt(at), valueAt(at + bytesPerVoxel), x % 1)
    const alongY = (at: number): number => mix(alongX(at), alongX(at + row), y % 1)
    const corner = Math.floor(z) * layer + Math.floor(y) * row + Math.floor(x) * bytesPerVoxel
    return mix(alongY(corner), alongY(corner + layer), z % 1) / 255
  }
  return { entryAt, shareAt }
}
