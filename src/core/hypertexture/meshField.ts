import type { Vec3 } from '../schema.js'
import { distancesToMesh } from './distance.js'
import type { GridMesh } from './grid.js'
import { findInterior } from './inside.js'
import type { BodyField } from './shapeField.js'
import { gridFor, PADDING, packField } from './shapeField.js'
import { shareOfLids, singleSided } from './sides.js'

/** Samples across a field's longest side. */
const RESOLUTION = 64

const CELL = 1 / (RESOLUTION - 1 - 2 * PADDING)

export interface Triangles {
  readonly positions: Float32Array
  readonly indices: Uint32Array
}

/** A mesh in unit space, where it is centred and its longest side is 1. */
export interface MeshField extends BodyField, Triangles {
  /** Its centre and longest side in the space that it was given in. */
  readonly center: Vec3
  readonly longestSide: number
  /**
   * `'closed'` is watertight, with its triangles facing out. `'open'` is not, but still encloses a volume. `'sheet'`
   * has triangles that do not bound the body, as where a mesh encloses nothing and is thickened into a shell.
   */
  readonly kind: 'closed' | 'open' | 'sheet'
}

/** An open mesh whose openings would need lids over more than this share of its inside is a sheet. */
const MOST_LIDS = 0.2

export function bakeMeshField({ positions, shell, ...given }: Triangles & { shell: number }): MeshField {
  const { center, sides } = measure(positions, given.indices)
  const longestSide = Math.max(...sides)
  const unit = positions.map((part, i) => (part - center[i % 3]) / longestSide)
  const indices = singleSided({ positions: unit, indices: given.indices })
  const half = sides.map((side) => side / longestSide / 2) as Vec3
  const mesh = onGrid({ positions: unit, indices }, half, CELL)
  const { inside, facing } = findInterior(mesh)
  const distances = distancesToMesh(mesh)
  const placed = {
    center,
    longestSide,
    positions: unit,
    indices: facing < 0 ? indices.toReversed() : indices,
    middle: [0, 0, 0] as Vec3,
  }
  const enclosesLittle = (): boolean =>
    !distances.some((distance, i) => inside[i] && distance > 0.5) ||
    shareOfLids(mesh.dims, inside, distances) > MOST_LIDS
  if (facing === 0 && enclosesLittle()) return { ...placed, kind: 'sheet', ...shellAround(placed, half, shell) }
  const depths = distances.map((distance, i) => distance * (inside[i] ? CELL : -CELL))
  const { dims } = mesh
  return {
    ...placed,
    kind: facing === 0 ? 'open' : 'closed',
    half,
    dims,
    cell: CELL,
    texels: packField(depths, dims, CELL),
  }
}

/** The field of a shell: every point within `thickness` / 2 of the triangles, on a grid enlarged to hold it. */
function shellAround(triangles: Triangles, meshHalf: Vec3, thickness: number): Omit<BodyField, 'middle'> {
  const [half, cell] = [meshHalf.map((part) => part + thickness / 2) as Vec3, CELL * (1 + thickness)]
  const mesh = onGrid(triangles, half, cell)
  const depths = distancesToMesh(mesh).map((distance) => thickness / 2 - distance * cell)
  return { half, cell, dims: mesh.dims, texels: packField(depths, mesh.dims, cell) }
}

/** Triangles within ±`half`, on a padded grid that is centred on them. */
export function onGrid({ positions, indices }: Triangles, half: Vec3, cell: number): GridMesh {
  const dims = gridFor(half, cell)
  return { dims, indices, positions: positions.map((part, i) => part / cell + (dims[i % 3] - 1) / 2) }
}

export function measure(positions: Float32Array, indices: Uint32Array): { center: Vec3; sides: Vec3 } {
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
