import type { Vec3 } from '../../schema.js'
import { add } from '../../vector.js'
import { offsetIn, type VoxelBox } from '../lattice.js'
import type { Volume } from '../volume.js'
import { MAX_VOLUME_BYTES } from '../voxels.js'
import { type ChosenGrids, kindOf } from './grids.js'
import { activeBoxOf, gatherInto, lengthsOf, scalarsOf } from './toBlocks.js'
import { LEAF_SIDE, type Tree, type Values } from './tree.js'

/** The chosen grids over the main one's active box, or else the temperature's. With neither it is one voxel. */
export function denseVolumeOf({ main, temperature, color }: ChosenGrids): Volume {
  const tree = main.open()
  const [heat, colors] = [temperature, color].map((grid) => (grid === main ? tree : grid?.open()))
  const { spacing, orientation } = tree
  const box = activeBoxOf(tree) ?? (heat && activeBoxOf(heat)) ?? { dims: [1, 1, 1], spacing, orientation }
  const voxelBytes = [tree, heat, colors].reduce((sum, each) => sum + (each?.background.byteLength ?? 0), 0)
  if (box.dims.reduce((bytes, size) => bytes * size, voxelBytes) > MAX_VOLUME_BYTES) {
    throw new Error(
      `its grid "${main.name}" spans ${box.dims.join(' × ')} voxels, too many for a dense array, whose limit is 2 GiB: give VolumeSplat its URL or File, which keeps it sparse`,
    )
  }
  const data = valuesOver(box, tree.background.length === 1 ? tree : lengthsOf(tree))
  return {
    ...box,
    data,
    ...(heat && heat.active.count > 0 && { temperature: heat === tree ? data : valuesOver(box, heat) }),
    ...(colors && { rgb: valuesOver(box, colors) }),
    ...(kindOf(main) && { kind: kindOf(main) }),
  }
}

/** A tree's values over a box, x fastest, with a vector's parts side by side. */
function valuesOver(box: VoxelBox, tree: Tree): Values {
  const { background } = tree
  const parts = background.length
  const [sizeX, sizeY, sizeZ] = box.dims
  const out = new (background instanceof Float32Array ? Float32Array : Float64Array)(sizeX * sizeY * sizeZ * parts)
  const fill = (value: Values, from: number, to: number): void => {
    if (parts === 1) out.fill(value[0], from, to)
    else for (let at = from * parts; at < to * parts; at++) out[at] = value[at % parts]
  }
  if (background.some((part) => part !== 0)) fill(background, 0, out.length / parts)
  if (!box.origin) return out
  const first = offsetIn(tree, box)
  if (!first) return resampleInto(out, box, tree)

  const clip = (corner: Vec3, side: number): Vec3[] => {
    const start = add(corner, first, -1)
    const ends = [0, side].map((reach) =>
      start.map((part, axis) => Math.min(Math.max(part + reach, 0), box.dims[axis]) | 0),
    )
    return [start, ...(ends as Vec3[])]
  }
  tree.visit({
    tile(corner, side, value) {
      const [, [x0, y0, z0], [x1, y1, z1]] = clip(corner, side)
      for (let z = z0; z < z1; z++)
        for (let y = y0; y < y1; y++) fill(value, (z * sizeY + y) * sizeX + x0, (z * sizeY + y) * sizeX + x1)
    },
    leaf(corner, values) {
      const [[left, top, front], [x0, y0, z0], [x1, y1, z1]] = clip(corner, LEAF_SIDE)
      const stride = LEAF_SIDE ** 2 * parts
      for (let z = z0; z < z1; z++) {
        for (let y = y0; y < y1; y++) {
          const row = ((z * sizeY + y) * sizeX + x0) * parts
          const start = ((((x0 - left) * LEAF_SIDE + y - top) * LEAF_SIDE + z - front) * parts) | 0
          for (let part = 0; part < parts; part++)
            for (let x = 0; x < x1 - x0; x++) out[row + x * parts + part] = values[start + x * stride + part]
        }
      }
    },
  })
  return out
}

/** For a grid whose voxels are not the main grid's. */
function resampleInto(out: Values, box: VoxelBox, tree: Tree): Values {
  const parts = tree.background.length
  for (let part = 0; part < parts; part++) {
    const grid = gatherInto(box, parts === 1 ? tree : scalarsOf(tree, (values, at) => values[at + part]), 0)
    for (let z = 0, at = part; z < box.dims[2]; z++)
      for (let y = 0; y < box.dims[1]; y++)
        for (let x = 0; x < box.dims[0]; x++, at += parts) out[at] = grid.at(x, y, z)
  }
  return out
}
