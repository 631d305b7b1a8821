import { clamp } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import type { Deltas } from '../edits/deltas.js'
import type { SurfaceMesh } from '../surface.js'
import type { PointList, RockField } from './rockField.js'

/** The most rocks that one triangle can show. */
const PALETTE = 4
/** In voxels: how far noise, and how far the rocks' heights, may move a border as it is drawn. */
export const [BORDER_NOISE, BORDER_HEIGHT] = [0.35, 0.25]
/** In voxels. Mining stops at a hard rock's very border, so a dug surface shows the rock this far beneath it. */
const DUG_INSET = 0.5
/** In cells. No edge is longer, so the depths at the ends of an edge that crosses a border are never cut short. */
const DEPTH_LIMIT = 2

/** The rocks at a mesh's vertices. The three vertices of a triangle have the same palette of four rocks. */
export interface VertexRocks {
  /** The palette, as two numbers that each hold one rock's index plus 16 times another's. */
  readonly palettes: Float32Array
  /** How far the vertex is inside each of those, in voxels. */
  readonly depths: Float32Array
  /** For each of the terrain's rocks, how many vertices lie in it. */
  readonly counts: number[]
}

type Shaded = SurfaceMesh & { colors: Float32Array }

/** Adds the rocks to a chunk's mesh. A vertex is repeated only where triangles of different palettes meet. */
export function withRocks<M extends Shaded>(
  mesh: M,
  rockField: RockField,
  deltas: Deltas,
  corner: Vec3,
  cell: number,
): M & { rocks: VertexRocks } {
  const { voxelSize } = deltas
  const found = rockField.depthsAt(samplingPointsOf(mesh, deltas, corner), DEPTH_LIMIT * cell)
  const counts = rockField.names.map(() => 0)
  const masks = new Uint16Array(mesh.positions.length / 3)
  const reach = (BORDER_NOISE + BORDER_HEIGHT) * voxelSize
  for (const [rock, depths] of found) {
    for (let vertex = 0; vertex < masks.length; vertex++) {
      if (depths[vertex] > -reach) masks[vertex] |= 1 << rock
      if (depths[vertex] > 0) counts[rock]++
    }
  }
  const { indices, sources, slots, members } = splitByPalette(mesh.indices, masks, found)
  const lists = members.map((mask) => [...found.keys()].filter((rock) => mask & (1 << rock)))
  const palettes = new Float32Array(2 * sources.length)
  const depths = new Float32Array(PALETTE * sources.length).fill((-DEPTH_LIMIT * cell) / voxelSize)
  const columns = lists.map((rocks) => rocks.map((rock) => found.get(rock) as Float32Array))
  for (let vertex = 0; vertex < sources.length; vertex++) {
    const rocks = lists[slots[vertex]] ?? []
    for (let i = 0; i < rocks.length; i++) {
      palettes[2 * vertex + (i >> 1)] += rocks[i] << (4 * (i & 1))
      depths[PALETTE * vertex + i] = columns[slots[vertex]][i][sources[vertex]] / voxelSize
    }
  }
  const repeated = (values: Float32Array, size: number): Float32Array => {
    if (sources.length === masks.length) return values
    const all = new Float32Array(size * sources.length)
    all.set(values)
    for (let i = values.length; i < all.length; i++) all[i] = values[size * sources[Math.floor(i / size)] + (i % size)]
    return all
  }
  const [positions, normals, colors] = [
    repeated(mesh.positions, 3),
    repeated(mesh.normals, 3),
    repeated(mesh.colors, 4),
  ]
  return { ...mesh, positions, normals, colors, indices, rocks: { palettes, depths, counts } }
}

function samplingPointsOf({ positions, normals }: SurfaceMesh, deltas: Deltas, corner: Vec3): PointList {
  const [xs, ys, zs] = [0, 1, 2].map(() => new Float32Array(positions.length / 3))
  for (let i = 0, at = 0; i < xs.length; i++, at += 3) {
    const x = corner[0] + positions[at]
    const y = corner[1] + positions[at + 1]
    const z = corner[2] + positions[at + 2]
    const inset = deltas.isEmpty ? 0 : clamp(-deltas.interpolate(x, y, z), 0, DUG_INSET * deltas.voxelSize)
    xs[i] = x - inset * normals[at]
    ys[i] = y - inset * normals[at + 1]
    zs[i] = z - inset * normals[at + 2]
  }
  return [xs, ys, zs]
}

/** Gives each triangle the first palette that has room for its rocks. `masks` and `members` have a bit for each rock. */
function splitByPalette(
  given: Uint32Array,
  masks: Uint16Array,
  depths: ReadonlyMap<number, Float32Array>,
): { indices: Uint32Array; sources: number[]; slots: number[]; members: number[] } {
  const indices = given.slice()
  const sources = Array.from(masks.keys())
  const slots = sources.map(() => -1)
  const members: number[] = []
  const [slotOfMask, copies] = [new Map<number, number>(), new Map<number, number>()]
  for (let first = 0; first < indices.length; first += 3) {
    let mask = masks[given[first]] | masks[given[first + 1]] | masks[given[first + 2]]
    if (bitCount(mask) > PALETTE) mask = deepestOf(given.subarray(first, first + 3), depths)
    let slot = slotOfMask.get(mask)
    if (slot === undefined) {
      slot = [...members, 0].findIndex((others) => bitCount(others | mask) <= PALETTE)
      members[slot] |= mask
      slotOfMask.set(mask, slot)
    }
    for (let at = first; at < first + 3; at++) {
      const vertex = given[at]
      if (slots[vertex] < 0) slots[vertex] = slot
      if (slots[vertex] === slot) continue
      const key = slot * masks.length + vertex
      if (!copies.has(key)) {
        copies.set(key, sources.push(vertex) - 1)
        slots.push(slot)
      }
      indices[at] = copies.get(key) as number
    }
  }
  return { indices, sources, slots, members }
}

/** The mask of the four rocks that some vertices lie deepest in. */
function deepestOf(vertices: Uint32Array, depths: ReadonlyMap<number, Float32Array>): number {
  return [...depths]
    .map(([rock, own]) => [rock, Math.max(own[vertices[0]], own[vertices[1]], own[vertices[2]])])
    .sort((a, b) => b[1] - a[1])
    .slice(0, PALETTE)
    .reduce((mask, [rock]) => mask | (1 << rock), 0)
}

function bitCount(mask: number): number {
  let count = 0
  for (let rest = mask; rest; rest &= rest - 1) count++
  return count
}
