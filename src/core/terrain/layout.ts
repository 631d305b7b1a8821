import type { Vec3 } from '../schema.js'
import { FieldError } from '../schema.js'
import { add, dot } from '../vector.js'
import type { Density } from './density/density.js'
import type { Box } from './density/field.js'
import { grown, overlaps } from './density/field.js'
import { compileDensity } from './density/operations.js'

/** Cells along each side of a chunk. */
export const CHUNK_CELLS = 32
const MAX_CHUNKS = 30_000
const MAX_LEVEL = 16

/** A cube of cells that are each 2^level voxels wide. */
export interface ChunkPlace {
  readonly level: number
  /** The chunk's integer coordinates in the grid of its level. */
  readonly index: Vec3
  /** A mask with the `neighbourBit` of each neighbour that is at a finer level. */
  readonly finer: number
}

export interface LayoutLeaf extends ChunkPlace {
  /** Set if range analysis has found the density all rock or all air. */
  readonly filling?: 'rock' | 'air'
}

export interface LayoutRequest {
  readonly density: Density
  readonly voxelSize: number
  /** Chunks within `reach` of any of these are wanted. */
  readonly viewers: readonly { point: Vec3; reach: number }[]
  /** If given, exactly the chunks that overlap this box are wanted, however far they are from a viewer. */
  readonly region?: Box
  /** How far full detail reaches. */
  readonly detailDistance: number
}

/** The offsets of the 18 neighbours that share a face or an edge. */
export const NEIGHBOURS: readonly Vec3[] = /* @__PURE__ */ Array.from(
  { length: 27 },
  (_, i): Vec3 => [(i % 3) - 1, (Math.floor(i / 3) % 3) - 1, Math.floor(i / 9) - 1],
).filter((offset) => dot(offset, offset) % 3 > 0)

export function neighbourBit([x, y, z]: readonly number[]): number {
  return 1 << (13 + x + 3 * y + 9 * z)
}

export function chunkBox({ level, index }: Omit<ChunkPlace, 'finer'>, voxelSize: number): Box {
  const size = CHUNK_CELLS * 2 ** level * voxelSize
  return index.map((place) => [place * size, (place + 1) * size])
}

/** How far a point is outside a box along each axis. */
function gapsTo(box: Box, point: Vec3): number[] {
  return box.map(([min, max], axis) => Math.max(min - point[axis], point[axis] - max, 0))
}

export function distanceToBox(box: Box, point: Vec3): number {
  return Math.hypot(...gapsTo(box, point))
}

/** The leaves of an octree round the viewers. */
export function layOutChunks({ density, voxelSize, viewers, region, detailDistance }: LayoutRequest): LayoutLeaf[] {
  const field = compileDensity(density)
  const size = CHUNK_CELLS * voxelSize
  // Splitting every chunk that is within its own size of a viewer keeps neighbours within one level of each other.
  const detail = Math.max(detailDistance, 2 * size)
  const isSplit = (level: number, index: Vec3): boolean =>
    level > 0 &&
    viewers.some(
      ({ point }) => Math.max(...gapsTo(chunkBox({ level, index }, voxelSize), point)) < detail * 2 ** (level - 1),
    )
  const leaves: LayoutLeaf[] = []

  function visit(level: number, index: Vec3): void {
    const box = chunkBox({ level, index }, voxelSize)
    if (region ? !overlaps(box, region) : viewers.every(({ point, reach }) => distanceToBox(box, point) > reach)) return
    if (isSplit(level, index)) {
      for (let octant = 0; octant < 8; octant++)
        visit(level - 1, index.map((place, axis) => 2 * place + ((octant >> axis) & 1)) as Vec3)
      return
    }
    const [min, max] = field.range(box)
    const finer = NEIGHBOURS.reduce(
      (bits, offset) => (isSplit(level, add(index, offset)) ? bits | neighbourBit(offset) : bits),
      0,
    )
    if (leaves.push({ level, index, finer, filling: min > 0 ? 'rock' : max < 0 ? 'air' : undefined }) > MAX_CHUNKS)
      throw new FieldError('detailDistance', `takes more than ${MAX_CHUNKS} chunks: lower it, or raise voxelSize`)
  }

  const boxes = region
    ? [region]
    : viewers.map(({ point, reach }) =>
        grown(
          point.map((part) => [part, part]),
          reach,
        ),
      )
  const top = Math.max(Math.ceil(Math.log2(Math.max(...boxes.flat().map(([min, max]) => max - min)) / size)), 0)
  if (top > MAX_LEVEL)
    throw new FieldError(
      region ? 'bounds' : 'viewDistance',
      `spans more than ${CHUNK_CELLS * 2 ** MAX_LEVEL} voxels: lower it, or raise voxelSize`,
    )
  const roots = boxes.flatMap((box) => {
    const [xs, ys, zs] = box.map((ends) => ends.map((end) => Math.floor(end / size / 2 ** top)))
    return xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])))
  })
  for (const index of new Map(roots.map((root) => [root.join(), root])).values()) visit(top, index)
  return leaves
}
