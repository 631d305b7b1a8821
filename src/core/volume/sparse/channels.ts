import { mix } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { add } from '../../vector.js'
import { boxOf, cornersOf, offsetIn, pointAt, type VoxelBox, voxelAt } from '../lattice.js'
import type { Volume, VoxelArray } from '../volume.js'
import { BLOCK_SIDE, BlockGrid } from './blockGrid.js'

/** One value for each voxel. */
export type Channel = VoxelArray | BlockGrid

/** A volume on its way to bricks. It may be sparse. */
export interface Channels extends VoxelBox {
  readonly data: Channel
  readonly temperature?: Channel
  /** Red, green and blue, in 0–1. Dense ones are bytes, in 0–255. */
  readonly rgb?: readonly Channel[]
  readonly kind?: Volume['kind']
  /** Set where its box was too large for its own voxels, and each of these is the mean of many. */
  readonly isMerged?: boolean
}

export function channelsOf({ rgb, ...volume }: Volume): Channels {
  if (!rgb) return volume
  const isSigned = rgb instanceof Int8Array || rgb instanceof Int16Array || rgb instanceof Int32Array
  const isFloat = rgb instanceof Float32Array || rgb instanceof Float64Array
  const scale = 255 / (isFloat ? 1 : 2 ** (8 * rgb.BYTES_PER_ELEMENT - Number(isSigned)) - 1)
  const parts = [0, 1, 2].map((part) => {
    const bytes = new Uint8ClampedArray(rgb.length / 3)
    for (let i = 0; i < bytes.length; i++) bytes[i] = rgb[3 * i + part] * scale
    return bytes
  })
  return { ...volume, rgb: parts }
}

/** The values that go into bricks: NaN where there is no data, and for a level set highest inside. */
export function shownAs(volume: Channels, noData: number | null = null): Channels {
  const sign = volume.kind === 'levelSet' ? -1 : 1
  const kind = volume.kind ?? (volume.rgb || volume.temperature ? 'fog' : undefined)
  if (noData === null && sign > 0) return { ...volume, kind }
  const rounded = Math.fround(noData ?? Number.NaN)
  const data = changed(volume.data, (value) => (value === noData || value === rounded ? Number.NaN : sign * value))
  return { ...volume, kind, data }
}

/** A dense channel is copied, since it may be the game's own. */
function changed(channel: Channel, to: (value: number) => number): Channel {
  if (channel instanceof BlockGrid) return channel.change(to)
  const values = channel instanceof Float64Array ? new Float64Array(channel.length) : new Float32Array(channel.length)
  for (let i = 0; i < values.length; i++) values[i] = to(channel[i])
  return values
}

/** The same volume in another box. What that adds is empty. */
export function movedTo(box: VoxelBox, volume: Channels): Channels {
  if (box.dims.join() === volume.dims.join() && offsetIn(box, volume)?.join() === '0,0,0') return volume
  const { data, temperature, rgb, kind } = volume
  // The corner of a level set's box is outside its surface.
  const outside = kind === 'levelSet' ? Math.abs(data instanceof BlockGrid ? data.at(0, 0, 0) : data[0]) : 0
  const inShares = (part: Channel): Channel => (part instanceof BlockGrid ? part : changed(part, (byte) => byte / 255))
  return {
    ...volume,
    ...boxOf(box),
    data: resample(data, volume, box, outside),
    temperature: temperature && resample(temperature, volume, box, 0),
    rgb: rgb?.map((part) => resample(inShares(part), volume, box, 0)),
  }
}

/** A channel at the voxels of another box: exact where those coincide with its own, and otherwise trilinear. */
export function resample(channel: Channel, from: VoxelBox, to: VoxelBox, outside: number): BlockGrid {
  const [sizeX, sizeY, sizeZ] = from.dims
  const valueAt = (x: number, y: number, z: number): number => {
    if (x < 0 || y < 0 || z < 0 || x >= sizeX || y >= sizeY || z >= sizeZ) return outside
    return channel instanceof BlockGrid ? channel.at(x, y, z) : channel[(z * sizeY + y) * sizeX + x]
  }
  const offset = offsetIn(from, to)
  const [start, ...ends] = cornersOf({ ...to, dims: [2, 2, 2] }).map((corner) => voxelAt(from, corner))
  const [right, up, back] = [ends[0], ends[1], ends[3]].map((end) => add(end, start, -1))
  const between = (x: number, y: number, z: number): number => {
    const [u, v, w] = add(add(add(start, right, x), up, y), back, z)
    const [i, j, k] = [Math.floor(u), Math.floor(v), Math.floor(w)]
    const along = (row: number, layer: number): number => mix(valueAt(i, row, layer), valueAt(i + 1, row, layer), u - i)
    return mix(mix(along(j, k), along(j + 1, k), v - j), mix(along(j, k + 1), along(j + 1, k + 1), v - j), w - k)
  }

  const grid = new BlockGrid(to.dims, outside)
  // How far a block reaches from its centre, in the channel's voxels.
  const reach = start.map(
    (_, i) => 1 + ((BLOCK_SIDE - 1) / 2) * (Math.abs(right[i]) + Math.abs(up[i]) + Math.abs(back[i])),
  )
  grid.forEachBlock((place) => {
    const center = voxelAt(
      from,
      pointAt(
        to,
        place.map((block) => (block + 0.5) * BLOCK_SIDE - 0.5),
      ),
    )
    const [first, last] = [-1, 1].map((sign) => add(center, reach as Vec3, sign).map(Math.round))
    if (first.some((part, axis) => part >= from.dims[axis] || last[axis] < 0)) return
    if (channel instanceof BlockGrid && channel.uniformOver(first, last) === outside) return
    grid.paint(place, offset ? (x, y, z) => valueAt(x + offset[0], y + offset[1], z + offset[2]) : between)
  })
  return grid
}
