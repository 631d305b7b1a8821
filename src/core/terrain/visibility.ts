// Cells and portals, with a screen rectangle for each cell (Luebke and Georges, 1995). The cells are the chunks' blocks.
// A ray that starts in air and reaches a face that is wholly inside the mesh has crossed a front-facing triangle.

import type { Vec3 } from '../schema.js'
import { scaled } from '../vector.js'
import type { Box } from './density/field.js'
import type { ChunkPlace } from './layout.js'
import { CHUNK_CELLS } from './layout.js'
import type { ChunkInterior } from './portals.js'
import { BLOCK_CELLS, CHUNK_BLOCKS, HAS_SURFACE } from './portals.js'

/** A view of more air than this many blocks is an open one, in which culling costs more than it saves. */
const MOST_BLOCKS = 6000
/** Left, bottom, right and top in normalised device coordinates, with a margin for rounding. */
const SCREEN = [-1.01, -1.01, 1.01, 1.01]
const OPEN_BLOCK = /* @__PURE__ */ Uint8Array.of(0b111111)
const [UNREACHED, PENDING, PASSED] = [0, 1, 2]

export interface ShownChunk {
  readonly place: ChunkPlace
  readonly interior: ChunkInterior
}

/** A perspective view, in the terrain's space. */
export interface TerrainView {
  readonly eye: Vec3
  /** How x, y and w of clip space change per unit along each axis. All three are 0 at the eye. */
  readonly clipFromOffset: readonly Vec3[]
  /** Holds the eye and the near plane. */
  readonly nearBox: Box
}

/** A chunk in the portal graph. Lengths are in blocks of full detail. */
interface Node<T> {
  readonly chunk: T
  readonly origin: Vec3
  readonly size: number
  /** Blocks along each side. A chunk of air is one block, and so is a chunk of rock, which has no `blocks`. */
  readonly side: number
  readonly blocks?: Uint8Array
  /** For each face, once it is needed: the chunks beyond, with `undefined` for any that is missing. */
  readonly neighbours: (Node<T> | undefined)[][]
}

/** What has reached a chunk: for each block, its state and the rectangle that bounds the rays which enter. */
interface Reach {
  readonly states: Uint8Array
  readonly rects: Float64Array
  /** For each face, the rays that leave through it for a missing chunk. */
  readonly escapes: (number[] | undefined)[]
}

/** What rock does not hide in one view. sight.ts tells that of any box. */
export interface Sight<T = unknown> {
  /** The chunks whose surface may show. */
  readonly chunks: ReadonlySet<T>
  readonly reaches: ReadonlyMap<Node<T>, Reach>
  readonly blockSize: number
}

/** Finds which chunks of one closed layout rock may not hide. */
export class PortalGraph<T extends ShownChunk> {
  private readonly nodes = new Map<string, Node<T>>()
  private readonly voxelSize: number

  constructor(chunks: readonly T[], voxelSize: number) {
    this.voxelSize = voxelSize
    for (const chunk of chunks) {
      const { place, interior } = chunk
      const size = CHUNK_BLOCKS * 2 ** place.level
      this.nodes.set(`${place.level} ${place.index}`, {
        chunk,
        size,
        origin: scaled(place.index, size),
        side: typeof interior === 'string' ? 1 : CHUNK_BLOCKS,
        blocks: interior === 'air' ? OPEN_BLOCK : interior === 'rock' ? undefined : interior.blocks,
        neighbours: [],
      })
    }
  }

  /** Whether a box is certainly all air. Only chunks of full detail can tell. */
  isAir(box: Box): boolean {
    const [xs, ys, zs] = box.map((ends) => ends.map((end) => Math.floor(end / this.voxelSize)))
    const chunkOf = (cell: number): number => Math.floor(cell / CHUNK_CELLS)
    const last = CHUNK_CELLS - 1
    if (![xs, ys, zs].every(([min, max]) => max - min < CHUNK_CELLS)) return false
    for (let z = zs[0]; z <= zs[1]; z++) {
      for (let y = ys[0]; y <= ys[1]; y++) {
        for (let x = xs[0]; x <= xs[1]; x += CHUNK_CELLS - (x & last)) {
          const interior = this.nodes.get(`0 ${chunkOf(x)},${chunkOf(y)},${chunkOf(z)}`)?.chunk.interior
          if (interior === 'air') continue
          const row = typeof interior === 'object' ? interior.airCells?.[(z & last) * CHUNK_CELLS + (y & last)] : 0
          const wanted = (-1 >>> (last - (xs[1] - x))) << (x & last)
          if (wanted & ~(row ?? 0)) return false
        }
      }
    }
    return true
  }

  /** It is undefined if the view is too open to tell. Its `nearBox` must be air. */
  sightIn(view: TerrainView): Sight<T> | undefined {
    const blockSize = BLOCK_CELLS * this.voxelSize
    const flood = new Flood<T>(view, blockSize, (node, face) => this.neighboursOf(node, face))
    const start = this.nodes.get(`0 ${flood.eye.map((place) => Math.floor(place / CHUNK_BLOCKS))}`)
    if (!start || !flood.runFrom(start)) return undefined
    flood.followEscapes([...this.nodes.values()].filter(({ side }) => side > 1))
    return { chunks: flood.visible, reaches: flood.reaches, blockSize }
  }

  private neighboursOf(node: Node<T>, face: number): (Node<T> | undefined)[] {
    if (node.neighbours[face]) return node.neighbours[face]
    const { level, index } = node.chunk.place
    const [axis, isHigh] = [face >> 1, face & 1]
    const next = index.with(axis, index[axis] + 2 * isHigh - 1)
    const whole =
      this.nodes.get(`${level} ${next}`) ?? this.nodes.get(`${level + 1} ${next.map((place) => Math.floor(place / 2))}`)
    node.neighbours[face] = whole
      ? [whole]
      : [0, 1, 2, 3, 4, 5, 6, 7]
          .filter((octant) => ((octant >> axis) & 1) !== isHigh)
          .map((octant) => this.nodes.get(`${level - 1} ${next.map((place, a) => 2 * place + ((octant >> a) & 1))}`))
    return node.neighbours[face]
  }
}

/** Passes one view's rectangle from block to block, away from the eye, and narrows it at each portal. */
class Flood<T> {
  readonly eye: Vec3
  readonly visible = new Set<T>()
  readonly reaches = new Map<Node<T>, Reach>()
  private readonly clipFromOffset: readonly Vec3[]
  private readonly neighboursOf: (node: Node<T>, face: number) => (Node<T> | undefined)[]
  /** The chunks with pending blocks, and their distances. */
  private readonly queue = new Map<Node<T>, number>()
  private blocksLeft = MOST_BLOCKS
  /** The rays in the present block, those of them that pass a face, and that face's lowest corner. */
  private readonly rect = [...SCREEN]
  private readonly narrowed = [...SCREEN]
  private readonly corner: Vec3 = [0, 0, 0]

  constructor(view: TerrainView, blockSize: number, neighboursOf: Flood<T>['neighboursOf']) {
    this.eye = scaled(view.eye, 1 / blockSize)
    this.clipFromOffset = view.clipFromOffset
    this.neighboursOf = neighboursOf
  }

  /** Returns false if it has given up. A chunk is visited again whenever more rays reach it. */
  runFrom(start: Node<T>): boolean {
    this.enter(start, blockAt(start, this.eye))
    while (this.queue.size > 0 && this.blocksLeft > 0) {
      const [nearest] = [...this.queue].reduce((best, entry) => (entry[1] < best[1] ? entry : best))
      this.visit(nearest)
      this.queue.delete(nearest)
    }
    return this.queue.size === 0
  }

  /** A ray may enter rock unseen where a chunk is missing, so nothing stops it after that. */
  followEscapes(surfaces: readonly Node<T>[]): void {
    for (const [from, { escapes }] of this.reaches) {
      for (const [face, rect] of escapes.entries()) {
        if (!rect) continue
        const axis = face >> 1
        const plane = from.origin[axis] + (face & 1) * from.size
        Object.assign(this.rect, rect)
        for (const node of surfaces) {
          const isBeyond = face & 1 ? node.origin[axis] + node.size > plane : node.origin[axis] < plane
          if (isBeyond && !this.visible.has(node.chunk) && this.meets(node)) this.visible.add(node.chunk)
        }
      }
    }
  }

  private meets({ origin, size }: Node<T>): boolean {
    return [0, 1, 2, 3, 4, 5].some((face) => {
      Object.assign(this.corner, origin)[face >> 1] += (face & 1) * size
      return this.narrow(face >> 1, size)
    })
  }

  private visit(node: Node<T>): void {
    const { origin, size, side } = node
    const { states } = this.reaches.get(node) as Reach
    const [xs, ys, zs] = origin.map((first, axis) => outwardFrom(((this.eye[axis] - first) * side) / size, side))
    for (const z of zs)
      for (const y of ys)
        for (const x of xs) if (states[(z * side + y) * side + x] === PENDING) this.pass(node, [x, y, z])
  }

  private pass(node: Node<T>, block: Vec3): void {
    const { origin, side } = node
    const { states, rects } = this.reaches.get(node) as Reach
    const { corner, eye } = this
    const [at, step] = [(block[2] * side + block[1]) * side + block[0], node.size / side]
    const flags = node.blocks?.[at] ?? 0
    states[at] = PASSED
    this.blocksLeft--
    if (flags & HAS_SURFACE) this.visible.add(node.chunk)
    for (let i = 0; i < 4; i++) this.rect[i] = rects[4 * at + i]
    for (let face = 0; face < 6; face++) {
      if (!(flags & (1 << face))) continue
      const axis = face >> 1
      const way = face & 1 ? 1 : -1
      for (let a = 0; a < 3; a++) corner[a] = origin[a] + block[a] * step
      if (way > 0) corner[axis] += step
      if (corner[axis] > eye[axis] !== way > 0 || !this.narrow(axis, step)) continue
      if (block[axis] + way >= 0 && block[axis] + way < side) this.enter(node, at + way * side ** axis)
      else this.leave(node, face, step)
    }
  }

  /** Passes rays out of a chunk, through the face at `corner`, into blocks that may be of another size. */
  private leave(node: Node<T>, face: number, step: number): void {
    const [axis, u, v] = [0, 1, 2].map((turn) => ((face >> 1) + turn) % 3)
    const { corner } = this
    const from = [...corner]
    const neighbours = this.neighboursOf(node, face)
    if (neighbours.includes(undefined)) {
      const { escapes } = this.reaches.get(node) as Reach
      escapes[face] ??= [...this.narrowed]
      widen(escapes[face], 0, this.narrowed)
    }
    for (const next of neighbours) {
      if (!next?.blocks) continue
      const piece = Math.min(step, next.size / next.side)
      const startOn = (a: number): number => Math.max(from[a], next.origin[a])
      const endOn = (a: number): number => Math.min(from[a] + step, next.origin[a] + next.size)
      corner[axis] = from[axis]
      for (corner[v] = startOn(v); corner[v] < endOn(v); corner[v] += piece)
        for (corner[u] = startOn(u); corner[u] < endOn(u); corner[u] += piece)
          if (this.narrow(axis, piece)) this.enter(next, blockAt(next, corner))
    }
  }

  /** Adds the rays of `narrowed` to a block. */
  private enter(node: Node<T>, at: number): void {
    let reach = this.reaches.get(node)
    if (!reach) {
      reach = { states: new Uint8Array(node.side ** 3), rects: new Float64Array(4 * node.side ** 3), escapes: [] }
      this.reaches.set(node, reach)
    }
    if (reach.states[at] === UNREACHED) reach.rects.set(this.narrowed, 4 * at)
    else if (!widen(reach.rects, 4 * at, this.narrowed)) return
    reach.states[at] = PENDING
    if (this.queue.has(node)) return
    const gaps = node.origin.map((min, axis) => Math.max(min - this.eye[axis], this.eye[axis] - min - node.size, 0))
    this.queue.set(node, gaps[0] + gaps[1] + gaps[2])
  }

  /** Sets `narrowed` to the part of `rect` that the square at `corner`, across `axis`, may cover. False if none. */
  private narrow(axis: number, size: number): boolean {
    const { corner, eye, rect, narrowed, clipFromOffset } = this
    const [normal, across, up] = [clipFromOffset[axis], clipFromOffset[(axis + 1) % 3], clipFromOffset[(axis + 2) % 3]]
    const depth = corner[axis] - eye[axis]
    let [left, bottom, right, top] = [rect[2], rect[3], rect[0], rect[1]]
    // Outcodes (Cohen and Sutherland) hold in homogeneous coordinates, even for corners at or behind the eye.
    let outsideAll = 0b11111
    let isUnbounded = false
    for (let i = 0; i < 4; i++) {
      const u = corner[(axis + 1) % 3] - eye[(axis + 1) % 3] + (i & 1) * size
      const v = corner[(axis + 2) % 3] - eye[(axis + 2) % 3] + (i >> 1) * size
      const x = depth * normal[0] + u * across[0] + v * up[0]
      const y = depth * normal[1] + u * across[1] + v * up[1]
      const w = depth * normal[2] + u * across[2] + v * up[2]
      outsideAll &=
        Number(x < rect[0] * w) |
        (Number(y < rect[1] * w) << 1) |
        (Number(x > rect[2] * w) << 2) |
        (Number(y > rect[3] * w) << 3) |
        (Number(w < 0) << 4)
      isUnbounded ||= w <= 0
      left = Math.min(left, x / w)
      bottom = Math.min(bottom, y / w)
      right = Math.max(right, x / w)
      top = Math.max(top, y / w)
    }
    narrowed[0] = isUnbounded ? rect[0] : Math.max(left, rect[0])
    narrowed[1] = isUnbounded ? rect[1] : Math.max(bottom, rect[1])
    narrowed[2] = isUnbounded ? rect[2] : Math.min(right, rect[2])
    narrowed[3] = isUnbounded ? rect[3] : Math.min(top, rect[3])
    return outsideAll === 0
  }
}

/** The block that holds a point. A point on one of the chunk's high faces is in the block before it. */
function blockAt({ origin, size, side }: Node<unknown>, point: Vec3): number {
  const along = (axis: number): number => Math.min(Math.floor(((point[axis] - origin[axis]) * side) / size), side - 1)
  return (along(2) * side + along(1)) * side + along(0)
}

/** The whole numbers below `count`, in an order in which rays from `start` can meet them. */
function outwardFrom(start: number, count: number): number[] {
  const nearest = Math.min(Math.max(Math.floor(start), 0), count - 1)
  return Array.from({ length: count }, (_, i) => (nearest + i < count ? nearest + i : count - 1 - i))
}

/** Makes the rectangle at `rects[at]` hold `other` too, and returns whether it has grown. */
function widen(rects: number[] | Float64Array, at: number, other: readonly number[]): boolean {
  let hasGrown = false
  for (let i = 0; i < 4; i++) {
    if (i < 2 ? other[i] >= rects[at + i] : other[i] <= rects[at + i]) continue
    rects[at + i] = other[i]
    hasGrown = true
  }
  return hasGrown
}
