import { toBase64 } from '../../files/base64.js'
import { distancesToMesh } from '../../hypertexture/distance.js'
import { findInterior } from '../../hypertexture/inside.js'
import { measure, onGrid } from '../../hypertexture/meshField.js'
import { singleSided } from '../../hypertexture/sides.js'
import { FieldError, isObject, mismatch, number, numbers, record, type Vec3 } from '../../schema.js'
import type { Density } from './density.js'
import { encodeDistance } from './distanceGrid.js'

const MOST_NUMBERS = 2 ** 24

/**
 * Rock inside a mesh, where the mesh stands. Small holes and either winding do no harm. `resolution` is the samples
 * along its longest side, and `thickness` grows it all round, which makes a slab of a sheet.
 */
export function mesh(
  triangles: { positions: ArrayLike<number> | null; indices?: ArrayLike<number> | null },
  options: { resolution?: number; thickness?: number } = {},
): Density {
  const { resolution, thickness } = record({
    resolution: number(48, { whole: true, min: 4, max: 240 }),
    thickness: number(0, { min: 0 }),
  }).parse(options, 'options')
  if (!isObject(triangles)) throw mismatch('mesh', '{ positions, indices }', triangles)
  const positions = Float32Array.from(numbers({}, MOST_NUMBERS).parse(triangles.positions, 'mesh.positions'))
  const count = Math.floor(positions.length / 3)
  const indices = triangles.indices?.length
    ? Uint32Array.from(
        numbers({ whole: true, min: 0, max: count - 1 }, MOST_NUMBERS).parse(triangles.indices, 'mesh.indices'),
      )
    : Uint32Array.from({ length: count }, (_, i) => i)
  if (indices.length % 3 !== 0)
    throw new FieldError('mesh', `must have three corners a triangle, got ${indices.length} corners`)

  const { center, sides } = measure(positions, indices)
  const spacing = (Math.max(...sides) + thickness) / resolution
  const centred = positions.map((part, i) => part - center[i % 3])
  const grid = onGrid(
    { positions: centred, indices: singleSided({ positions: centred, indices }) },
    sides.map((side) => (side + thickness) / 2) as Vec3,
    spacing,
  )
  const [{ inside }, { dims }] = [findInterior(grid), grid]
  const bytes = Int8Array.from(distancesToMesh(grid), (distance, i) =>
    encodeDistance(((inside[i] ? distance : -distance) + thickness / 2 / spacing) / Math.max(...dims)),
  )
  if (!bytes.some((byte) => byte > 0))
    throw new FieldError('mesh', 'encloses nothing: close it, raise its resolution, or give it a thickness')
  const min = center.map((part, axis) => part - ((dims[axis] - 1) * spacing) / 2) as Vec3
  return { type: 'distanceGrid', min, dims, spacing, data: toBase64(new Uint8Array(bytes.buffer)) }
}
