import { toHalf } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import { distancesToMesh } from './distance.js'
import { findInterior } from './inside.js'

/** Samples across a field's longest side. */
const RESOLUTION = 64
/** Samples between the shape and the field's border: room for a shell, and for the differences that give directions. */
const PADDING = 2.5
const CELL = 1 / (RESOLUTION - 1 - 2 * PADDING)
/** Half the thickness, in samples, given to a mesh that encloses nothing. */
const SHELL = 1.5

export interface Triangles {
  readonly positions: Float32Array
  readonly indices: Uint32Array
}

/** A shape in unit space, where it is centred and its longest side is 1. */
export interface ShapeField {
  /** The shape's centre and longest side in the space that it was given in. */
  readonly center: Vec3
  readonly longestSide: number
  /** The sides of its bounding box, and how far beyond that box the field's surface can reach. */
  readonly sides: Vec3
  readonly margin: number
  readonly dims: Vec3
  /** The distance between samples. The grid is centred too. */
  readonly cell: number
  /** Four half floats per sample: the direction to the nearest surface, outward, then the distance inside it. */
  readonly texels: Uint16Array
  /** For a closed mesh, its triangles facing out: drawing them gives exact entries and exits. */
  readonly hull?: Triangles
}

export function bakeShapeField({ positions, indices }: Triangles): ShapeField {
  const { center, sides } = measure(positions, indices)
  const longestSide = Math.max(...sides)
  const dims = sides.map((side) => Math.ceil(side / longestSide / CELL + 2 * PADDING - 1e-6) + 1) as Vec3
  const unit = positions.map((part, i) => (part - center[i % 3]) / longestSide)
  const mesh = { dims, indices, positions: unit.map((part, i) => part / CELL + (dims[i % 3] - 1) / 2) }

  const { inside, facing } = findInterior(mesh)
  const distances = distancesToMesh(mesh)
  const isSheet = facing === 0 && !distances.some((distance, i) => inside[i] && distance > 0.5)
  const depths = distances.map((distance, i) => (isSheet ? SHELL - distance : inside[i] ? distance : -distance))
  // Without a hull the surface is the field's, which can stray a fraction of a cell from the mesh.
  const margin = (isSheet ? SHELL * CELL : 0) + (facing === 0 ? CELL / 2 : 0)
  return {
    center,
    longestSide,
    sides: sides.map((side) => side / longestSide) as Vec3,
    margin,
    dims,
    cell: CELL,
    texels: packField(depths, dims),
    hull: facing === 0 ? undefined : { positions: unit, indices: facing > 0 ? indices : indices.toReversed() },
  }
}

/** The ball of diameter 1. */
export function sphereField(): ShapeField {
  const dims: Vec3 = [RESOLUTION, RESOLUTION, RESOLUTION]
  const offset = (i: number): number => (Math.floor(i) % RESOLUTION) - (RESOLUTION - 1) / 2
  const depths = new Float32Array(RESOLUTION ** 3).map(
    (_, i) => 0.5 / CELL - Math.sqrt(offset(i) ** 2 + offset(i / RESOLUTION) ** 2 + offset(i / RESOLUTION ** 2) ** 2),
  )
  return {
    center: [0, 0, 0],
    longestSide: 1,
    sides: [1, 1, 1],
    margin: 0,
    dims,
    cell: CELL,
    texels: packField(depths, dims),
  }
}

function measure(positions: Float32Array, indices: Uint32Array): { center: Vec3; sides: Vec3 } {
  if (indices.length === 0) throw new Error('the mesh has no triangles')
  const min = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY]
  const max = min.map((part) => -part)
  for (const index of indices) {
    for (let axis = 0; axis < 3; axis++) {
      const part = positions[index * 3 + axis]
      if (!Number.isFinite(part)) throw new Error(`vertex ${index} of the mesh is missing or is not a finite point`)
      min[axis] = Math.min(min[axis], part)
      max[axis] = Math.max(max[axis], part)
    }
  }
  const sides = max.map((part, axis) => part - min[axis]) as Vec3
  if (sides.filter((side) => side > 0).length < 2) throw new Error('the mesh has no area')
  return { center: max.map((part, axis) => (part + min[axis]) / 2) as Vec3, sides }
}

/** Directions are the depth's gradient, left unnormalised so that they fade out where two surfaces are equally near. */
function packField(depths: Float32Array, dims: Vec3): Uint16Array {
  const texels = new Uint16Array(depths.length * 4)
  for (let axis = 0, stride = 1; axis < 3; stride *= dims[axis++]) {
    for (let at = 0; at < depths.length; at++) {
      const place = Math.floor(at / stride) % dims[axis]
      const back = Number(place > 0)
      const ahead = Number(place < dims[axis] - 1)
      texels[at * 4 + axis] = toHalf((depths[at - back * stride] - depths[at + ahead * stride]) / (back + ahead))
    }
  }
  for (let at = 0; at < depths.length; at++) texels[at * 4 + 3] = toHalf(depths[at] * CELL)
  return texels
}
