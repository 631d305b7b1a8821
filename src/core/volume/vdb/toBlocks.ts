// From trees to sparse channels, with no dense copy.

import type { Vec3 } from '../../schema.js'
import { add, scaled } from '../../vector.js'
import { enclosing, type Lattice, offsetIn, pointAt, type VoxelBox } from '../lattice.js'
import { BLOCK_SIDE, BLOCK_VOXELS, BlockGrid } from '../sparse/blockGrid.js'
import { type Channels, resample } from '../sparse/channels.js'
import { type ChosenGrids, kindOf } from './grids.js'
import { isOn, LEAF_VOXELS, type Tree, type Values } from './tree.js'

/** A box may have this many blocks, or so many for each leaf, before its voxels are merged. A block takes a page. */
const BLOCKS = { always: 2 ** 19, perLeaf: 64, most: 2 ** 24 }

/** The box round a tree's active voxels, if it has any. */
export function activeBoxOf(tree: Tree): VoxelBox | undefined {
  const { count, min, max } = tree.active
  if (count === 0) return undefined
  const { spacing, orientation } = tree
  return {
    dims: max.map((last, axis) => last - min[axis] + 1) as Vec3,
    spacing,
    orientation,
    origin: pointAt(tree, min),
  }
}

/** The chosen grids over the box of all that shows. That box also holds `within`, if it is on the same lattice. */
export function sparseChannelsOf({ main, temperature, color }: ChosenGrids, within?: VoxelBox): Channels {
  const tree = main.open()
  const [heat, colors] = [temperature, color].map((grid) => (grid === main ? tree : grid?.open()))
  const active = [tree, heat].flatMap((each) => (each && activeBoxOf(each)) ?? [])
  const { box, level } = displayBoxOf(tree, active, within, tree.leafCount + (heat?.leafCount ?? 0))
  const gather = (scalars: Tree): BlockGrid => gatherInto(box, scalars, level)
  return {
    ...box,
    data: gather(tree.background.length === 1 ? tree : lengthsOf(tree)),
    temperature: heat && heat.active.count > 0 ? gather(heat) : undefined,
    // A colour of 0 would count as none.
    rgb:
      colors &&
      [0, 1, 2].map((part) => gather(scalarsOf(colors, (values, at) => Math.max(values[at + part], 1 / 255)))),
    kind: kindOf(main),
    isMerged: level > 0,
  }
}

/** A tree's lattice, with each 2^level voxels a side merged into one. */
function latticeAt(tree: Tree, level: number): Lattice {
  const middle = (2 ** level - 1) / 2
  const { spacing, orientation } = tree
  return { spacing: scaled(spacing, 2 ** level), orientation, origin: pointAt(tree, [middle, middle, middle]) }
}

function displayBoxOf(
  tree: Tree,
  active: readonly VoxelBox[],
  within: VoxelBox | undefined,
  leafCount: number,
): { box: VoxelBox; level: number } {
  const most = Math.min(Math.max(BLOCKS.always, BLOCKS.perLeaf * leafCount), BLOCKS.most)
  const fits = ({ dims }: VoxelBox): boolean => dims.reduce((count, size) => count * (size / BLOCK_SIDE + 1), 1) <= most
  if (active.length === 0) {
    const { spacing, orientation } = tree
    return { box: within ?? { dims: [1, 1, 1], spacing, orientation }, level: 0 }
  }
  for (let level = 0; level < 32; level++) {
    const lattice = latticeAt(tree, level)
    const box = enclosing(lattice, active)
    if (!fits(box)) continue
    const wider = within?.origin && offsetIn(lattice, within) && enclosing(lattice, [box, within])
    return { box: wider && fits(wider) ? wider : box, level }
  }
  throw new Error('its grids lie too far apart to be shown together: name one with the grid option')
}

/** A tree's values over a box whose voxels are likely to be 2^level of the tree's own. */
export function gatherInto(box: VoxelBox, tree: Tree, level: number): BlockGrid {
  const first = offsetIn(latticeAt(tree, level), box)
  if (first) return gather(tree, box.dims, first, level)
  const active = activeBoxOf(tree)
  if (!active) return new BlockGrid(box.dims, tree.background[0])
  const own = displayBoxOf(tree, [active], undefined, tree.leafCount)
  const ownFirst = offsetIn(latticeAt(tree, own.level), own.box) ?? [0, 0, 0]
  return resample(gather(tree, own.box.dims, ownFirst, own.level), own.box, box, tree.background[0])
}

/** Blocks line up with the tree's nodes, so a node either covers whole blocks or lies within one. */
function gather(tree: Tree, dims: Vec3, first: Vec3, level: number): BlockGrid {
  const background = tree.background[0]
  const shift = first.map((voxel) => voxel & (BLOCK_SIDE - 1)) as Vec3
  const grid = new BlockGrid(dims, background, shift, level === 0 ? tree.leafCount : undefined)
  const [start, scale] = [add(first, shift, -1), 2 ** -level]
  /** From the tree's index to voxels from the first block's corner. */
  const placeOf = (index: Vec3): Vec3 => index.map((part, axis) => Math.floor(part * scale) - start[axis]) as Vec3
  const blockOf = ([x, y, z]: Vec3): number =>
    grid.blockAt(Math.floor(x / BLOCK_SIDE), Math.floor(y / BLOCK_SIDE), Math.floor(z / BLOCK_SIDE))

  tree.visit({
    tile(corner, side, [value]) {
      const [place, width] = [placeOf(corner), side * scale]
      if (width >= BLOCK_SIDE) return fillBlocks(grid, scaled(place, 1 / BLOCK_SIDE), width / BLOCK_SIDE, value)
      if (blockOf(place) < 0) return
      const at = grid.open(blockOf(place)) + placeInBlock(place)
      for (let z = 0; z < width; z++)
        for (let y = 0; y < width; y++)
          for (let x = 0; x < width; x++)
            grid.pool[at + 64 * z + 8 * y + x] += (value - background) * Math.min(width, 1) ** 3
    },
    leaf(corner, values) {
      const place = placeOf(corner)
      if (blockOf(place) < 0) return
      const at = grid.open(blockOf(place)) + placeInBlock(place)
      if (level === 0) copyLeaf(values, grid.pool, at)
      else mergeLeaf(values, background, level, grid.pool, at)
    },
  })
  return grid
}

/** A leaf runs z fastest, and a block x. */
function copyLeaf(values: Values, pool: Float32Array, start: number): void {
  for (let row = 0, at = start; row < BLOCK_VOXELS / BLOCK_SIDE; row++) {
    const first = ((row & 7) << 3) | (row >> 3)
    for (let from = first; from < LEAF_VOXELS; from += 64) pool[at++] = values[from]
  }
}

/** Adds a leaf's share to the means of cubes of 2^level voxels a side. */
function mergeLeaf(values: Values, background: number, level: number, pool: Float32Array, start: number): void {
  const weight = 8 ** -level
  for (let i = 0; i < LEAF_VOXELS; i++) {
    const merged = 64 * ((i & 7) >> level) + 8 * (((i >> 3) & 7) >> level) + ((i >> 6) >> level)
    pool[start + merged] += (values[i] - background) * weight
  }
}

function placeInBlock([x, y, z]: Vec3): number {
  return 64 * (z & 7) + 8 * (y & 7) + (x & 7)
}

function fillBlocks(grid: BlockGrid, corner: Vec3, side: number, value: number): void {
  const [x0, y0, z0] = corner.map((block) => Math.max(block, 0))
  const [x1, y1, z1] = corner.map((block, axis) => Math.min(block + side, grid.counts[axis]))
  if (x1 <= x0) return
  for (let z = z0; z < z1; z++)
    for (let y = y0; y < y1; y++) grid.fills.fill(value, grid.blockAt(x0, y, z), grid.blockAt(x1 - 1, y, z) + 1)
}

/** A tree of vectors as one of numbers, which is 0 wherever it is inactive. */
export function scalarsOf(tree: Tree, valueAt: (values: Values, at: number) => number): Tree {
  const scalars = new Float32Array(LEAF_VOXELS)
  return {
    ...tree,
    background: new Float32Array(1),
    visit: (visitor) =>
      tree.visit({
        tile: (corner, side, value, isActive) =>
          isActive && visitor.tile(corner, side, Float32Array.of(valueAt(value, 0)), true),
        leaf(corner, values, mask) {
          for (let i = 0; i < LEAF_VOXELS; i++) scalars[i] = isOn(mask, i) ? valueAt(values, 3 * i) : 0
          visitor.leaf(corner, scalars, mask)
        },
      }),
  }
}

export function lengthsOf(tree: Tree): Tree {
  return scalarsOf(tree, (values, at) => Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2))
}
