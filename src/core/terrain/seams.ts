// Transition cells: the outer cells of a chunk that has finer neighbours. Their faces and edges are split wherever such
// a neighbour's are, and the outline is traced over the pieces by the rule of caseTable.ts, so the two meshes meet
// without a crack. Coordinates here are in half cells from the chunk's corner.

import type { Vec3 } from '../schema.js'
import { add, normalized, scaled } from '../vector.js'
import { FACES, loopsOf, solidRuns } from './caseTable.js'
import type { DensityField } from './density/field.js'
import type { Lattice } from './lattice.js'
import { sampleLattice, trilinear } from './lattice.js'
import { CHUNK_CELLS, NEIGHBOURS, neighbourBit } from './layout.js'
import { outwardAt } from './raycast.js'
import type { SurfaceMesh } from './surface.js'

const END = 2 * CHUNK_CELLS
const FINE_SIDE = END + 1

/** Bits 2a and 2a + 1 for the sides along axis a whose outer cells touch a finer neighbour. */
export function seamSidesOf(finer: number): number {
  const offsets = NEIGHBOURS.filter((offset) => finer & neighbourBit(offset))
  return offsets.reduce(
    (bits, offset) =>
      offset.reduce((own, part, axis) => (part === 0 ? own : own | (1 << (2 * axis + Number(part > 0)))), bits),
    0,
  )
}

/** Meshes a chunk's transition cells. `coarse` holds the chunk's own samples, with an apron of one sample. */
export function meshSeams(
  field: DensityField,
  lattice: Omit<Lattice, 'dims'>,
  coarse: Float32Array,
  finer: number,
): SurfaceMesh {
  const sides = seamSidesOf(finer)
  const seam = new Seam(field, lattice, coarse, finer)
  const sidesAt = (place: number, axis: number): number =>
    (sides >> (2 * axis)) & (place === 0 ? 1 : place === END - 2 ? 2 : 0)
  for (let z = 0; z < END; z += 2) {
    for (let y = 0; y < END; y += 2) {
      const isOuterRow = sidesAt(y, 1) || sidesAt(z, 2)
      for (let x = 0; x < END; x += isOuterRow ? 2 : END - 2) if (isOuterRow || sidesAt(x, 0)) seam.trace([x, y, z])
    }
  }
  return seam.finish()
}

class Seam {
  private readonly field: DensityField
  private readonly lattice: Omit<Lattice, 'dims'>
  private readonly coarse: Float32Array
  private readonly finer: number
  /** The finer samples on each side of the chunk, once they are needed. */
  private readonly planes: Float32Array[] = []
  private readonly vertexAt = new Map<number, number>()
  private readonly points: Vec3[] = []
  private readonly normals: Vec3[] = []
  private readonly indices: number[] = []

  constructor(field: DensityField, lattice: Omit<Lattice, 'dims'>, coarse: Float32Array, finer: number) {
    this.field = field
    this.lattice = lattice
    this.coarse = coarse
    this.finer = finer
  }

  trace(corner: Vec3): void {
    if (!this.isMixed(corner)) return
    const next = new Map<number, number>()
    for (const face of FACES) {
      const corners = face.map((bits) => corner.map((place, axis) => place + 2 * ((bits >> axis) & 1)) as Vec3)
      for (const piece of this.piecesOf(corners)) {
        const crossingAt = (i: number): number =>
          this.vertexBetween(piece[i % piece.length], piece[(i + 1) % piece.length])
        for (const [entry, exit] of solidRuns(piece.map((place) => this.valueAt(...place) > 0)))
          next.set(crossingAt(entry), crossingAt(exit))
      }
    }
    for (const outline of loopsOf(next)) this.fan(outline)
  }

  finish(): SurfaceMesh {
    return {
      positions: Float32Array.from(this.points.flat()),
      normals: Float32Array.from(this.normals.flat()),
      indices: Uint32Array.from(this.indices),
    }
  }

  private isMixed([x0, y0, z0]: Vec3): boolean {
    const isSolid = this.valueAt(x0, y0, z0) > 0
    for (let z = z0; z <= z0 + 2; z++) {
      for (let y = y0; y <= y0 + 2; y++) {
        for (let x = x0; x <= x0 + 2; x++)
          if (this.isSampled(x, y, z) && this.valueAt(x, y, z) > 0 !== isSolid) return true
      }
    }
    return false
  }

  /** Whether a place is a sample of this chunk, or lies on a finer neighbour. */
  private isSampled(x: number, y: number, z: number): boolean {
    if (((x | y | z) & 1) === 0) return true
    const [u, v, w] = [sideOf(x), sideOf(y), sideOf(z)]
    if ((u | v | w) === 0) return false
    return (
      (this.finer &
        (neighbourBit([u, v, w]) | neighbourBit([u, 0, 0]) | neighbourBit([0, v, 0]) | neighbourBit([0, 0, w]))) !==
      0
    )
  }

  private valueAt(x: number, y: number, z: number): number {
    if (((x | y | z) & 1) === 0)
      return this.coarse[((z / 2 + 1) * (CHUNK_CELLS + 3) + y / 2 + 1) * (CHUNK_CELLS + 3) + x / 2 + 1]
    const axis = sideOf(x) ? 0 : sideOf(y) ? 1 : 2
    const place = axis === 0 ? x : axis === 1 ? y : z
    const { first, stride, voxelSize } = this.lattice
    const side = 2 * axis + place / END
    this.planes[side] ??= sampleLattice(this.field, {
      first: first.with(axis, first[axis] + (place * stride) / 2) as Vec3,
      dims: [FINE_SIDE, FINE_SIDE, FINE_SIDE].with(axis, 1) as Vec3,
      stride: stride / 2,
      voxelSize,
    })
    return this.planes[side][(axis === 2 ? y : z) * FINE_SIDE + (axis === 0 ? y : x)]
  }

  /** A face as polygons: four squares where it lies on a finer neighbour, or else itself with any split edges. */
  private piecesOf(corners: readonly Vec3[]): Vec3[][] {
    const between = (a: number, b: number): Vec3 => scaled(add(corners[a % 4], corners[b % 4]), 0.5)
    if (this.isSampled(...between(0, 2)))
      return corners.map((corner, i) => [corner, between(i, i + 1), between(0, 2), between(i, i + 3)])
    return [
      corners.flatMap((corner, i) => (this.isSampled(...between(i, i + 1)) ? [corner, between(i, i + 1)] : [corner])),
    ]
  }

  private vertexBetween(a: Vec3, b: Vec3): number {
    const key = ((a[2] + b[2]) * 256 + a[1] + b[1]) * 256 + a[0] + b[0]
    const known = this.vertexAt.get(key)
    if (known !== undefined) return known
    const [from, to] = a.some((part, axis) => part < b[axis]) ? [a, b] : [b, a]
    const [first, second] = [this.valueAt(...from), this.valueAt(...to)]
    // Rounded to 32 bits as in the WebAssembly mesher, so that the vertex coincides exactly with the adjacent cell's.
    const share = Math.fround(first / Math.fround(first - second))
    const cell = Math.fround(this.lattice.stride * this.lattice.voxelSize)
    const place = from.map((part, axis) => Math.fround((part + share * (to[axis] - part)) / 2)) as Vec3
    this.normals.push(this.normalAt(place))
    this.vertexAt.set(key, this.points.length)
    return this.points.push(scaled(place, cell)) - 1
  }

  /** The normal as the WebAssembly mesher computes it: central differences of the chunk's samples, interpolated. */
  private normalAt(place: Vec3): Vec3 {
    const dims = [0, 1, 2].map(() => CHUNK_CELLS + 3)
    return normalized(
      outwardAt({ at: (x, y, z) => trilinear(this.coarse, dims, x + 1, y + 1, z + 1) }, place, 1),
      [0, 1, 0],
    )
  }

  private fan(outline: readonly number[]): void {
    if (outline.length <= 3) {
      if (outline.length === 3) this.indices.push(...outline)
      return
    }
    const meanOf = (parts: readonly Vec3[]): Vec3 =>
      outline.reduce<Vec3>((sum, vertex) => add(sum, parts[vertex], 1 / outline.length), [0, 0, 0])
    this.normals.push(normalized(meanOf(this.normals), [0, 1, 0]))
    const middle = this.points.push(meanOf(this.points)) - 1
    for (const [i, vertex] of outline.entries()) this.indices.push(middle, vertex, outline[(i + 1) % outline.length])
  }
}

function sideOf(place: number): number {
  return place === 0 ? -1 : place === END ? 1 : 0
}
